"""The `parkett` command and the server it starts, as a person meets them."""

import socket

import pytest

from classroom.cases import bundled
from tests.fixtures.waiting import PATIENCE


def assert_one_sentence(result, *words):
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    assert "CommandError" not in result.stderr
    assert all(word in result.stderr for word in words), result.stderr


def test_the_server_is_healthy_and_sends_a_strict_policy(live):
    response = live.http().get("/healthz")
    assert (response.status_code, response.json()) == (200, {"status": "ok"})
    policy = response.headers["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "unsafe" not in policy


def test_debug_is_off(live):
    response = live.http().get("/no/such/page")
    assert response.status_code == 404
    assert "URLconf" not in response.text


def test_an_oversized_request_is_refused_before_its_body_is_sent(live, settings):
    with socket.create_connection(("127.0.0.1", live.port), timeout=PATIENCE) as connection:
        length = settings.REQUEST_BYTES + 1
        connection.sendall(
            f"POST /api/v1/orders HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n".encode()
        )
        assert connection.recv(4096).startswith(b"HTTP/1.1 413")


def test_a_port_in_use_is_explained(live, run_parkett, settings):
    result = run_parkett("serve", "--port", live.port, "--data", settings.DATA_DIR)
    assert_one_sentence(result, f"Port {live.port} is in use", "--port")


def test_a_data_folder_that_cannot_be_made_is_explained(run_parkett, tmp_path):
    (tmp_path / "file").touch()
    assert_one_sentence(run_parkett("serve", "--data", tmp_path / "file" / "data"), "Cannot write", "--data")


def test_a_damaged_database_is_explained(run_parkett, tmp_path):
    (tmp_path / "parkett.sqlite3").write_text("not a database, though long enough to look like one " * 50)
    assert_one_sentence(run_parkett("serve", "--data", tmp_path), "Cannot use the database")


@pytest.mark.parametrize("scheme", ["postgres", "mysql"])
def test_an_unusable_database_url_is_explained_without_its_password(run_parkett, scheme):
    with socket.socket() as bound_but_not_listening:
        bound_but_not_listening.bind(("127.0.0.1", 0))
        port = bound_but_not_listening.getsockname()[1]
        result = run_parkett("serve", DATABASE_URL=f"{scheme}://parkett:opensesame@127.0.0.1:{port}/parkett")
    assert_one_sentence(result, "DATABASE_URL")
    assert "opensesame" not in result.stderr


def test_each_data_folder_makes_its_own_secret_and_keeps_it(tmp_path):
    from parkett.data_folder import secret_key

    first = secret_key(tmp_path / "one")
    assert len(first) >= 50
    assert secret_key(tmp_path / "one") == first != secret_key(tmp_path / "two")
    assert [path.name for path in (tmp_path / "one").iterdir()] == ["secret-key"]


def test_a_case_is_printed_whole_into_a_pipe_that_is_not_utf_8(run_parkett):
    name = next(name for name in bundled.NAMES if "\N{MINUS SIGN}" in bundled.text(name))
    assert run_parkett("cases", name, PYTHONIOENCODING="cp1252").stdout == bundled.text(name)
