"""Parkett's commands as child processes, on loopback."""

import json
import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

PARKETT = (sys.executable, "-m", "parkett")
START_SECONDS = 120

Environment = Mapping[str, object]


class ProcessFailed(Exception):
    """A child process ended or stayed silent when it should not have."""


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def environment(extra: Environment) -> dict[str, str]:
    """Ours, without anything that names this installation's data or settings."""
    ours = ("DJANGO_", "PARKETT_", "DATABASE_URL", "REDIS_URL", "PROMETHEUS_", "PYTHONDONTWRITEBYTECODE")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    env = inherited | {"PYTHONUNBUFFERED": "1"} | {name: str(value) for name, value in extra.items()}
    # A checkout that is not installed works too.
    return env | {"PYTHONPATH": os.pathsep.join(filter(None, (env.get("PYTHONPATH"), str(Path(__file__).parents[2]))))}


def run_parkett(arguments: Sequence[object], env: Environment) -> subprocess.CompletedProcess[str]:
    command = [*PARKETT, *map(str, arguments)]
    return subprocess.run(command, env=environment(env), capture_output=True, text=True, timeout=5 * START_SECONDS)


def new_sandbox(traders: int, env: Environment) -> tuple[int, list[str]]:
    """A running game's number, and its traders' tokens."""
    done = run_parkett(["game", "new", "sandbox", "--traders", traders, "--start", "--json"], env)
    if done.returncode:
        raise ProcessFailed(done.stderr.strip())
    game = json.loads(done.stdout)
    return int(game["game"]), [trader["token"] for trader in game["traders"]]


class Process:
    """A child with its output in a file. It can be killed and started again."""

    ready = ""
    """A pattern that it prints once it can be used."""

    def __init__(self, command: Sequence[object], log: Path, env: Environment, **options: Any) -> None:
        self.command = list(map(str, command))
        self.log = log
        self._options = {"env": environment(env), "stdin": subprocess.DEVNULL, **options}
        self.start()

    def start(self) -> None:
        with self.log.open("w") as log:
            self.process = psutil.Popen(self.command, stdout=log, stderr=log, **self._options)

    @property
    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def wait_for_output(self, pattern: str) -> re.Match[str]:
        deadline = time.monotonic() + START_SECONDS
        while not (found := re.search(pattern, self.output)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise ProcessFailed(f"{' '.join(self.command)} did not print {pattern!r}:\n{self.output}")
            time.sleep(0.02)
        return found

    def wait_until_ready(self) -> None:
        self.wait_for_output(self.ready)

    def _family(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)] if self.process.poll() is None else []

    def megabytes(self) -> float:
        """Resident memory, with that of its children."""
        return sum(member.memory_info().rss for member in self._family()) / 2**20

    def cpu_seconds(self) -> float:
        return sum(sum(member.cpu_times()[:2]) for member in self._family())

    def kill(self) -> None:
        """Without warning, and with its children."""
        family = self._family()
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        self.process.wait()
        psutil.wait_procs(family[1:], timeout=1)


class WebProcess(Process):
    """`parkett serve`, or another command that serves, on a free port."""

    ready = "is serving at"

    def __init__(self, log: Path, env: Environment, arguments: Sequence[object] = ("serve",)) -> None:
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__([*PARKETT, *arguments, "--port", self.port], log, env)
