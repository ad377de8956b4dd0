"""Real servers on free loopback ports, and a client with a few shortcuts."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import fsspec
import httpx
import psutil
import pytest

from tests.forking import Forked

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "publishing.txt"
READING, ADAPTED = "さいこうをかくにんしてください", "再校を確認してください"
TERM_READING, TERM = "せきりょうです", "責了です"  # Even a small base learns this from EXAMPLE.
FORKS = False  # The tests turn this on. Benchmarks measure real starts.
PRUNED_NGRAMS = 500_000
EMPTY_ARPA = "\\data\\\nngram 1=4\n\\1-grams:\n-99 <s>\n-1 </s>\n-5 <unk>\n-0.05 rest\n\\end\\\n"


def wait_for(probe, seconds=180):
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (result := probe()):
        assert time.monotonic() < deadline, "Timed out."
        time.sleep(pause := min(1.5 * pause, 0.2))  # Polling takes time from what is awaited.
    return result


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def job_processes(pid):
    """Those in which this server or worker is running jobs. Each is forked by a runner."""
    with suppress(psutil.NoSuchProcess):
        runners = [c for c in psutil.Process(pid).children() if "workers.runner" in c.cmdline()]
        return [job for runner in runners for job in runner.children()]
    return []


@contextmanager
def paused(pid, family=True):
    """Stop a process of the test's own, and by default its children."""
    (process := psutil.Process(pid)).suspend()
    children = process.children(recursive=True) if family else []
    try:
        for child in children:
            with suppress(psutil.NoSuchProcess):
                child.suspend()
        yield
    finally:
        for each in (*children, process):
            with suppress(psutil.NoSuchProcess):
                each.resume()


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


def invocation(folder, *arguments, **settings):
    """NAJIMI_TEST_COMMAND names an installed `najimi` to test in place of the checkout."""
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("NAJIMI_") or "CACHE" in k}
    own = {f"NAJIMI_{name.upper()}": str(value) for name, value in settings.items()}
    command = [os.environ.get("NAJIMI_TEST_COMMAND")]
    if not command[0]:
        command, own["PYTHONPATH"] = [sys.executable, "-m", "app.cli"], str(ROOT)
    folder.mkdir(exist_ok=True)
    return [*command, *map(str, arguments)], {"cwd": folder, "env": inherited | own}


@contextmanager
def _started(folder, arguments, settings, **outputs):
    """Forked, unless how it starts may be the point. `outputs` are paths for its two streams."""
    command, options = invocation(folder, *arguments, **settings)
    is_usual = not ("--processes" in arguments or "cache_dir" in settings)
    with ExitStack() as stack:
        files = {name: stack.enter_context(path.open("wb")) for name, path in outputs.items()}
        if FORKS and is_usual and not os.environ.get("NAJIMI_TEST_COMMAND"):
            process = stack.enter_context(Forked(arguments, **options, **outputs))
        else:
            process = stack.enter_context(subprocess.Popen(command, **options, **files))
        stack.callback(process.terminate)
        yield process


def najimi(folder, *arguments, **settings):
    return _started(folder, arguments, settings)


def finished(folder, *arguments, status=0, **settings):
    """Run a command to its end, and give what it printed: its error, if it was to fail."""
    with tempfile.TemporaryDirectory() as name:
        outputs = {stream: Path(name, stream) for stream in ("stdout", "stderr")}
        with _started(folder, arguments, settings, **outputs) as process:
            process.wait(180)
        printed, told = (path.read_text() for path in outputs.values())
    assert process.returncode == status, told
    assert "Traceback" not in told
    return (told if status else printed).strip()


@contextmanager
def serving(folder, *arguments, ready=True, **settings):
    """The server's log is `client.log`, and is printed when it stops."""
    port = free_port()
    log = folder / f"{port}.log"
    try:
        with (
            _started(
                folder, ("serve", "--port", port, *arguments), settings, stderr=log
            ) as process,
            connect(port) as client,
        ):
            client.process, client.data_dir, client.log = process, folder / "najimi-data", log
            client.settings = settings
            if ready:
                wait_for(client.is_ready)
            yield client
    finally:
        with log.open() as lines:
            sys.stderr.writelines(line for line in lines if '"level":"info"' not in line)


def connect(port, key=None):
    headers = {"Authorization": f"Bearer {key}"} if key else None
    return Client(
        base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=180, trust_env=False
    )


@contextmanager
def opened(folder, **settings):
    """This process's own view of the deployment that `serving` would use."""
    from app.service.context import Context
    from app.settings import Settings

    urls = dict.fromkeys(("database_url", "redis_url", "blob_url"))
    with closing(Context(Settings(data_dir=folder / "najimi-data", **urls | settings))) as context:
        context.database.migrate()
        yield context


def stored_keys(settings):
    """Those of all the blobs, as the storage itself lists them."""
    url = settings.blob_url or str(settings.data_dir / "blobs")
    storage, root = fsspec.url_to_fs(url, use_listings_cache=False)
    keys = (path.removeprefix(f"{root}/") for path in storage.find(root))
    return {key for key in keys if "/." not in key}


def make_key(folder, *scopes, user=None, requests_per_minute=None, **settings):
    from app.service.auth import keys

    new = keys.NewKey(
        name="test", scopes=scopes, user=user, requests_per_minute=requests_per_minute
    )
    with opened(folder, **settings) as context:
        return keys.create(context.database, new)[1]


# For a test of what a job works out, which is the same wherever it is stored. Jobs are slow.
on_one_backend = pytest.mark.parametrize("backend", ["sqlite"], indirect=True)


def small_model(scratch):
    """It has an empty trigram, and so converts by the dictionary alone."""
    from najimi.conversion.dictionary.system import system_dictionary
    from najimi.conversion.model import Model
    from najimi.lm.arpa import read_arpa

    (arpa := scratch / "arpa").write_text(EMPTY_ARPA)
    return Model(read_arpa(arpa, corpus_size=1_000), system_dictionary().hash)


@cache
def pruned_model():
    """The packaged base's commonest n-grams, with no reranking. It converts ten times as fast."""
    from najimi.conversion.base import base_converter
    from najimi.lm.pruning import Pruner

    model = base_converter().model
    pruner = Pruner(model.trigram)
    trigram = pruner.prune(pruner.threshold_for_ngrams(PRUNED_NGRAMS))
    return replace(model, trigram=trigram, context=None, network=None)


def small_base(folder, package=None, **settings):
    """Stand a small model in for the packaged base, so that jobs are quick."""
    with tempfile.TemporaryDirectory() as name:
        install_base(small_model(Path(name)), folder, package, **settings)


def pruned_base(folder, **settings):
    """The same, for a test that needs ordinary Japanese converted rightly."""
    install_base(pruned_model(), folder, **settings)


def install_base(model, folder, package=None, **settings):
    from app.service.ops import startup
    from najimi.conversion.base import packaged_id

    with opened(folder, **settings) as context, tempfile.TemporaryDirectory() as name:
        startup.install_base(context, package or packaged_id(), model.save(Path(name)))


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
        if url := self.settings.get("blob_url"):
            storage, root = fsspec.url_to_fs(url, use_listings_cache=False)
            return set(map(Path, storage.find(root)))
        return {path for path in (self.data_dir / "blobs").rglob("*") if path.is_file()}

    def damage(self, file):
        """Spoil one of `files`, and every copy of it."""
        if self.settings.get("blob_url"):
            fsspec.filesystem("s3").pipe_file(str(file), b"rot")
        for copy in self.data_dir.rglob(f"blobs/*/{file.name}"):
            copy.unlink()  # Whoever has it mapped keeps the sound one.
            copy.write_bytes(b"rot")

    def teach(self, user, reading, text, **options):
        choice = {"reading": reading, "text": text}
        return ok(self.post(f"/v1/users/{user}/feedback", json=choice, **options))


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
