"""Real servers on free loopback ports, and a client with a few shortcuts."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "publishing.txt"
READING, ADAPTED = "さいこうをかくにんしてください", "再校を確認してください"


def wait_for(probe, seconds=180):
    deadline = time.monotonic() + seconds
    while not (result := probe()):
        assert time.monotonic() < deadline, "Timed out."
        time.sleep(0.05)
    return result


def free_port():
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return listener.getsockname()[1]


def require(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed.")


@contextmanager
def running(command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def najimi(folder, *arguments, **settings):
    """NAJIMI_TEST_COMMAND names an installed `najimi` to test in place of the checkout."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("NAJIMI_") or "CACHE" in k}
    own = {f"NAJIMI_{name.upper()}": str(value) for name, value in settings.items()}
    command = [os.environ.get("NAJIMI_TEST_COMMAND")]
    if not command[0]:
        command, own["PYTHONPATH"] = [sys.executable, "-m", "app.cli"], str(ROOT)
    return running([*command, *arguments], cwd=folder, env=inherited | own)


@contextmanager
def serving(folder, *arguments, **settings):
    port = free_port()
    with (
        najimi(folder, "serve", "--port", port, *arguments, **settings) as process,
        Client(base_url=f"http://127.0.0.1:{port}", timeout=180, trust_env=False) as client,
    ):
        client.process, client.data_dir = process, folder / "najimi-data"
        wait_for(client.is_ready)
        yield client


class Client(httpx.Client):
    def is_ready(self):
        assert self.process.poll() is None, "The server has exited."
        try:
            return self.get("/readyz").is_success
        except httpx.TransportError:
            return False

    def read(self, path, **params):
        return ok(self.get(path, params=params))

    def upload(self, content, **params):
        return ok(self.post("/v1/corpora", content=content, params=params))

    def first(self, text, **options):
        reply = self.post("/v1/convert", json={"text": text, "n_best": 1, **options})
        return ok(reply)["candidates"][0]["text"]

    def submit(self, corpus, method="interpolation", **fields):
        return ok(self.post("/v1/jobs", json={"method": method, "corpus_id": corpus, **fields}))

    def wait(self, job_id, statuses=("succeeded", "failed", "cancelled")):
        def reached():
            job = self.read(f"/v1/jobs/{job_id}")
            return job if job["status"] in statuses else None

        return wait_for(reached)

    def train(self, corpus, method="interpolation", **fields):
        job = self.wait(self.submit(corpus, method, **fields)["id"])
        assert job["status"] == "succeeded", job["error"]
        return job["model_id"]

    def every(self, path, **params):
        page = self.read(path, **params)
        rest = self.every(path, **params | {"cursor": page["next"]}) if page["next"] else []
        return page["items"] + rest

    def files(self):
        return {path for path in (self.data_dir / "blobs").rglob("*") if path.is_file()}


def ok(reply):
    assert reply.is_success, reply.text
    return reply.json() if reply.content else None


def refused(reply, status, mention=""):
    assert reply.status_code == status, reply.text
    assert reply.headers["content-type"] == "application/problem+json"
    problem = reply.json()
    assert problem["status"] == status
    assert mention in problem["detail"]
    return problem
