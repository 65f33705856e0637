import pytest
from hypothesis import settings

pytest_plugins = ["tests.fixtures.games", "tests.fixtures.servers", "tests.fixtures.browser", "tests.fixtures.services"]

# The same examples on every run, and no deadline: speed is the benchmarks' business.
settings.register_profile("parkett", derandomize=True, deadline=None, database=None)
settings.load_profile("parkett")


@pytest.fixture(scope="session")
def django_db_modify_db_settings_parallel_suffix():
    """Each test process has a data folder of its own, so the database's name needs no suffix."""


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup):
    """PostgreSQL drops no database to which market control's reading process is still connected."""
    from marketcontrol.reading import process

    yield
    process.stop()
