import subprocess
import sys

import redis

from tests.service import harness
from tests.service.harness import ADAPTED, EXAMPLE, READING, najimi, ok, serving


def test_a_job_survives_a_killed_server_and_its_version_a_restart(tmp_path):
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
                assert fresh.first(READING) == ADAPTED
        assert 'route="/v1/convert",status="200"} 8.0' in api.get("/metrics").text
        interrupted = api.submit(done["corpus_id"], "auto")
        api.wait(interrupted["id"], ["running"])
    assert api.process.returncode == 0
    with serving(tmp_path) as api:
        assert api.first(READING) == ADAPTED
        assert api.wait(interrupted["id"], ["running"])["attempt"] == 2


def test_a_worker_does_the_jobs_of_a_redis_queue(tmp_path):
    harness.require("redis-server")
    port = harness.free_port()
    url = f"redis://127.0.0.1:{port}"
    command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with (
        harness.running(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server,
        serving(tmp_path, redis_url=url) as api,
        redis.Redis(host="127.0.0.1", port=port) as client,
    ):
        corpus = api.upload(EXAMPLE.read_bytes())["id"]
        job = api.submit(corpus)
        (queue,) = client.keys()
        assert job["id"].encode() in client.lindex(queue, 0)
        client.flushall()
        assert api.read(f"/v1/jobs/{job['id']}")["status"] == "queued"
        with najimi(tmp_path, "worker", redis_url=url):
            assert api.first(READING, model=api.wait(job["id"])["model_id"]) == ADAPTED
            server.terminate()
            server.wait()
            api.wait(api.submit(corpus)["id"], ["running"])


def test_help_loads_nothing_heavy():
    code = "import sys, app.cli; print({'numpy', 'fastapi', 'sqlalchemy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=harness.ROOT) == b"set()\n"
