import subprocess
import sys

import psutil

from tests.service import harness
from tests.service.harness import EXAMPLE, TERM, TERM_READING, ok, serving, small_base


def test_a_job_survives_a_killed_server_and_its_version_a_restart(tmp_path):
    small_base(tmp_path)
    with serving(tmp_path, lease_seconds=2) as api:
        job = api.submit(api.upload(EXAMPLE.read_bytes())["id"])
        api.wait(job["id"], ["running"])
        api.process.kill()
    with serving(tmp_path, "--processes", 2) as api:
        done = api.wait(job["id"])
        assert (done["status"], done["attempt"]) == ("succeeded", 2)
        assert len(api.every("/v1/models")) == 2
        ok(api.put("/v1/aliases/default", json={"model": done["model_id"]}))
        for _ in range(8):
            with harness.Client(base_url=api.base_url, timeout=180, trust_env=False) as fresh:
                assert fresh.first(TERM_READING) == TERM
        assert 'route="/v1/convert",status="200"} 8.0' in api.get("/metrics").text
        interrupted = api.submit(done["corpus_id"], "auto")
        api.wait(interrupted["id"], ["running"])
    assert api.process.returncode == 0
    with serving(tmp_path) as api:
        assert api.first(TERM_READING) == TERM
        assert api.wait(interrupted["id"], ["running", "succeeded"])["attempt"] == 2


def test_a_first_start_compiles_in_children_that_die_with_the_server(tmp_path):
    small_base(tmp_path)
    cache = tmp_path / "cache"
    with serving(tmp_path, ready=False, cache_dir=cache) as api:
        server = psutil.Process(api.process.pid)
        harness.wait_for(lambda: len(server.children()) == 2)
        children = server.children()
        server.kill()
    harness.wait_for(lambda: all(map(harness.has_ended, children)))
    assert not list(cache.glob("dictionary-*"))


def test_help_loads_nothing_heavy():
    code = "import sys, app.cli; print({'numpy', 'fastapi', 'sqlalchemy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=harness.ROOT) == b"set()\n"
