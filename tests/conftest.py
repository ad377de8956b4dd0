import os
import signal
import sys

import pytest

from app.garbage import collect_less
from najimi.adaptation.online import Choice, Profile, make_update
from najimi.conversion.base import base_converter
from najimi.conversion.converter import Converter
from najimi.text.dictionaries import make_entry
from tests import servers
from tests.service import harness

collect_less()
harness.FORKS = sys.platform == "linux"
# A run that a script started in the background ignores SIGINT, and so would every child of it.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def base():
    return base_converter()


@pytest.fixture(scope="session")
def pruned():
    """Stands in for the base where a test trains or reports, and does not judge the base itself."""
    return Converter(harness.pruned_model())


@pytest.fixture
def personal(base):
    """Makes the converter of a user who has made these picks and added these words."""

    def make(picks=(), words=()):
        profile = Profile()
        profile.add_words([make_entry(*fields) for fields in words])
        for pick in picks:
            profile.learn(make_update(base, Choice(*pick)))
        return profile.converter(base)

    return make


@pytest.fixture(scope="session")
def postgres():
    with servers.Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def s3():
    with servers.S3() as server, pytest.MonkeyPatch.context() as patch:
        for name, value in server.environment.items():
            patch.setenv(name, value)
        yield server


@pytest.fixture
def redis_server(tmp_path):
    with servers.Redis(tmp_path) as server:
        yield server


@pytest.fixture
def cluster(postgres, redis_server, s3):
    """The settings of a new deployment whose machines need share no disk."""
    return {
        "database_url": postgres.new_database(),
        "redis_url": redis_server.url,
        "blob_url": s3.new_bucket(),
    }


@pytest.fixture
def announce(record_property):
    """Prints lines at the end of the run, even for a test that passes."""
    return lambda *lines: record_property("announced", lines)


def pytest_terminal_summary(terminalreporter):
    for report in terminalreporter.getreports("passed") + terminalreporter.getreports("failed"):
        for line in dict(report.user_properties).get("announced", ()):
            terminalreporter.write_line(line)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In a parallel run, tests that share a server or a model stay in one process."""
    for item in items:
        backend = getattr(item, "callspec", None) and item.callspec.params.get("backend")
        folder = item.path.relative_to(item.config.rootpath).parts[1]
        group = backend or (f"{folder}-{item.path.stem}" if folder == "production" else folder)
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skip is a failure, so that a missing server cannot pass for a green run."""
    report = yield
    if report.skipped and os.environ.get("CI") == "true" and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"Skipped in CI: {report.longrepr}"
    return report
