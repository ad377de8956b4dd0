import psutil
import redis

from tests.service.harness import (
    EXAMPLE,
    TERM,
    TERM_READING,
    has_ended,
    job_processes,
    najimi,
    ok,
    opened,
    serving,
    wait_for,
)


def training(api, job_id, attempt):
    """Wait until this attempt is some way into its work."""

    def under_way():
        job = api.read(f"/v1/jobs/{job_id}")
        assert job["finished_at"] is None, job
        return job["attempt"] == attempt and job["progress"] > 0

    wait_for(under_way)


def test_a_job_outlives_a_killed_worker_and_a_stopped_one(shared, tmp_path, long_corpus):
    with serving(tmp_path / "server", **shared) as api:
        job = api.submit(api.upload(long_corpus)["id"])["id"]
        with najimi(tmp_path / "killed", "worker", **shared) as worker:
            training(api, job, 1)
            family = psutil.Process(worker.pid).children(recursive=True)
            worker.kill()
            wait_for(lambda: all(map(has_ended, family)))
        with najimi(tmp_path / "stopped", "worker", **shared) as worker:
            wait_for(lambda: api.read(f"/v1/jobs/{job}")["attempt"] == 2)
            # Paused as it starts, or it might end before the worker is stopped.
            (attempt,) = wait_for(lambda: job_processes(worker.pid))
            attempt.suspend()
        wait_for(lambda: has_ended(attempt))
        assert worker.returncode == 0
        assert api.read(f"/v1/jobs/{job}")["status"] == "queued"
        with najimi(tmp_path / "last", "worker", **shared):
            done = api.wait(job)
        assert (done["status"], done["attempt"]) == ("succeeded", 3)
        assert [version["job_id"] for version in api.every("/v1/models")] == [job, None]


def test_jobs_share_a_runner_and_outlive_its_death(folder, long_corpus):
    with serving(folder) as api:
        server, corpus = psutil.Process(api.process.pid), api.upload(EXAMPLE.read_bytes())["id"]
        api.train(corpus)
        wait_for(lambda: "is now succeeded" in api.log.read_text())
        (runner,) = server.children()
        job = api.submit(api.upload(long_corpus)["id"], "auto")["id"]
        (attempt,) = wait_for(runner.children)
        attempt.suspend()
        runner.kill()
        wait_for(lambda: has_ended(attempt) and api.read(f"/v1/jobs/{job}")["attempt"] == 2)
        ok(api.post(f"/v1/jobs/{job}/cancel"))
        wait_for(lambda: not server.children())


def test_a_job_that_kills_every_worker_fails_and_the_next_one_runs(shared, tmp_path, long_corpus):
    shared["max_attempts"] = 2
    with serving(tmp_path / "server", **shared) as api:
        job = api.submit(api.upload(long_corpus)["id"])["id"]
        for attempt in (1, 2):
            with najimi(tmp_path / "worker", "worker", **shared) as worker:
                wait_for(lambda n=attempt: api.read(f"/v1/jobs/{job}")["attempt"] == n)
                worker.kill()
        with najimi(tmp_path / "worker", "worker", **shared):
            failed = api.wait(job)
            assert (failed["status"], failed["attempt"]) == ("failed", 2)
            assert "memory" in failed["error"]
            api.train(api.upload(EXAMPLE.read_bytes())["id"])


def test_jobs_run_once_whether_redis_forgets_repeats_or_stops(shared, redis_server, tmp_path):
    with (
        serving(tmp_path / "server", **shared) as api,
        opened(tmp_path / "setup", **shared) as context,
        redis.Redis(host="127.0.0.1", port=redis_server.port) as client,
    ):
        corpus = api.upload(EXAMPLE.read_bytes())["id"]
        forgotten = api.submit(corpus)["id"]
        assert context.queue.waiting() == {forgotten}
        client.flushall()
        repeated = api.submit(corpus)["id"]
        context.queue.put(repeated)
        with najimi(tmp_path / "worker", "worker", **shared):
            jobs = [api.wait(forgotten), api.wait(repeated)]
            context.queue.put(repeated)
            wait_for(lambda: not context.queue.waiting())
            with redis_server.stopped():
                assert api.is_ready()
                assert "najimi_queue_up 0.0" in api.get("/metrics").text
                assert api.first(TERM_READING, model=jobs[0]["model_id"]) == TERM
                api.wait(api.submit(corpus)["id"])
        assert "najimi_queue_up 1.0" in api.get("/metrics").text
        assert [(j["status"], j["attempt"]) for j in api.every("/v1/jobs")] == [
            ("succeeded", 1)
        ] * 3
        assert len(api.every("/v1/models")) == 4


def test_postgresql_restarts_under_a_server_and_a_job(shared, postgres, tmp_path, long_corpus):
    shared["lease_seconds"] = 20
    with serving(tmp_path / "server", **shared) as api, najimi(tmp_path, "worker", **shared):
        api.teach("hana", "ぽち", "歩知")
        job = api.submit(api.upload(long_corpus)["id"])["id"]
        training(api, job, 1)
        with postgres.stopped():
            for reply in (
                api.post("/v1/convert", json={"text": "あ"}),
                api.post("/v1/users/hana/feedback", json={"reading": "あ", "text": "亜"}),
                api.get("/readyz"),
            ):
                assert (reply.status_code, reply.headers["retry-after"]) == (503, "2")
            assert api.get("/healthz").is_success
        assert api.first("ぽち", user="hana") == "歩知"
        assert api.wait(job)["status"] == "succeeded"
        assert len(api.every("/v1/models")) == 2
