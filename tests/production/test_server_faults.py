import shlex
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path

import httpx
import psutil
import pytest

from tests import servers
from tests.service import harness
from tests.service.harness import EMPTY_ARPA, EXAMPLE, finished, ok, refused, serving, wait_for

SENTENCES = EXAMPLE.read_text().count("。")
DISK_BYTES = 8 << 20


def slow_upload(api, resume):
    def halves():
        yield EXAMPLE.read_bytes()
        resume.wait()
        yield EXAMPLE.read_bytes()

    return api.upload(halves())


def is_receiving(api):
    return list(api.data_dir.glob("scratch/*/upload"))


def is_closed(api):
    with harness.connect(api.base_url.port) as fresh, suppress(httpx.ConnectError):
        return not fresh.get("/healthz")
    return True


def test_all_that_was_acknowledged_outlives_a_killed_server(folder):
    uploads, events, resume = [], [], threading.Event()

    def repeat(kept, request):
        with pytest.raises(httpx.TransportError):
            for number in count():
                kept.append(request(number)["id"])

    with serving(folder) as api, ThreadPoolExecutor() as pool:
        try:
            cut_short = pool.submit(slow_upload, api, resume)
            wait_for(lambda: is_receiving(api))
            writers = [
                pool.submit(repeat, uploads, lambda _: api.upload(EXAMPLE.read_bytes())),
                pool.submit(repeat, events, lambda n: api.teach("hana", f"ばん{n}", f"第{n}")),
            ]
            wait_for(lambda: len(uploads) > 5 and len(events) > 20)
        finally:
            api.process.kill()
            resume.set()
    assert [writer.result() for writer in writers] and cut_short.exception()
    with serving(folder) as api:
        corpora = [corpus["id"] for corpus in api.every("/v1/corpora")]
        feedback = [event["id"] for event in api.every("/v1/users/hana/feedback")]
        for stored, acknowledged in ((corpora, uploads), (feedback, events)):
            # The request that was in flight may have been stored, but then wholly.
            assert acknowledged in (stored[::-1], stored[:0:-1])
        assert {len(api.every(f"/v1/corpora/{each}/sentences")) for each in corpora} == {SENTENCES}
        assert api.first(f"ばん{len(events) - 1}", user="hana") == f"第{len(events) - 1}"


def test_sigterm_lets_requests_finish_and_takes_no_more(folder):
    resume = threading.Event()
    with serving(folder) as api, ThreadPoolExecutor() as pool:
        try:
            upload = pool.submit(slow_upload, api, resume)
            wait_for(lambda: is_receiving(api))
            api.process.terminate()
            wait_for(lambda: "Waiting for connections to close" in api.log.read_text())
            assert is_closed(api)
        finally:
            resume.set()
        assert upload.result()["sentences"] == 2 * SENTENCES
        assert api.process.wait() == 0


def test_metrics_outlive_a_server_process_and_no_process_its_supervisor(folder):
    def convert_anew(total):
        """A request is counted after its reply, so wait for that before pausing or killing."""
        counted = f'route="/v1/convert",status="200"}} {total}.0'
        with harness.connect(api.base_url.port) as fresh:
            fresh.first("てんき")
            wait_for(lambda: counted in fresh.get("/metrics").text)

    def children():
        family = psutil.Process(api.process.pid).children()
        return [child for child in family if "--multiprocessing-fork" in child.cmdline()]

    with serving(folder, "--processes", 2) as api:
        wait_for(lambda: api.log.read_text().count("Ready to convert") == 2)
        both = children()
        for total, child in enumerate(both, 1):  # With one paused, the other must answer.
            child.suspend()
            convert_anew(total)
            child.resume()
        # Uvicorn is still waiting to hear from the other, and would go on waiting for a minute.
        both[0].kill()
        wait_for(lambda: api.log.read_text().count("Ready to convert") == 3)
        convert_anew(3)
        assert 'route="/v1/convert",status="200"} 3.0' in api.get("/metrics").text
        orphans = children()
        api.process.kill()
        wait_for(lambda: api.log.read_text().count("Finished server process") == len(orphans) == 2)


def test_a_damaged_default_makes_the_server_unready_until_it_is_moved(folder):
    with serving(folder) as api:
        before = api.files()
        arpa = EMPTY_ARPA.replace("rest", "other")
        version = ok(api.post("/v1/models/import/arpa", content=arpa))["id"]
        ok(api.put("/v1/aliases/default", json={"model": version}))
        (trigram,) = (path for path in api.files() - before if path.parent.name == "models")
    api.damage(trigram)
    with serving(folder, ready=False) as api:
        wait_for(lambda: "cannot be served" in api.log.read_text() and not is_closed(api))
        refused(api.get("/readyz"), 503, "damaged")
        refused(api.post("/v1/convert", json={"text": "あ"}), 500, "backup")
        assert api.first("てんき", model="base") == "天気"
        assert trigram.name in finished(folder, "backup", "the rest.zip", status=1)
        assert (folder / "the rest.zip").exists()
        ok(api.post("/v1/aliases/default/rollback"))
        assert api.is_ready()


def test_a_full_disk_refuses_writes_clearly_and_conversion_goes_on(folder):
    # A small file system that only the server sees, and that ends with it.
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    disk, port = folder / "disk", harness.free_port()
    disk.mkdir()
    mount = f"mount -t tmpfs -o size={DISK_BYTES} tmpfs disk"
    harness.require("unshare")
    if subprocess.run([*private, mount], cwd=folder).returncode:
        pytest.skip("This system does not let a process mount a file system of its own.")
    command, options = harness.invocation(folder, "serve", "--port", port, data_dir=disk)
    script = f"{mount} && cp -r najimi-data/. disk && exec {shlex.join(command)}"
    with harness.running([*private, script], **options) as process, harness.connect(port) as api:
        api.process = process
        wait_for(api.is_ready)
        kept = [api.teach("hana", "ぽち", "歩知")["id"]]
        filler = Path(f"/proc/{process.pid}/cwd/disk/filler")
        with pytest.raises(OSError, match="No space"):
            filler.write_bytes(bytes(DISK_BYTES))
        refused(api.post("/v1/corpora", content=EXAMPLE.read_bytes()), 507, "disk is full")
        choice = {"reading": "たま", "text": "多魔"}
        while (reply := api.post("/v1/users/hana/feedback", json=choice)).is_success:
            kept.append(reply.json()["id"])
        refused(reply, 507, "disk is full")
        assert api.first("ぽち", user="hana") == "歩知"
        filler.unlink()
        corpus = api.upload(EXAMPLE.read_bytes())
        assert api.every("/v1/corpora") == [corpus]
        assert [event["id"] for event in api.every("/v1/users/hana/feedback")] == kept[::-1]


def test_a_folder_that_has_become_read_only_is_named_and_conversion_goes_on(folder):
    private, port = ["unshare", "--map-root-user", "--mount"], harness.free_port()
    harness.require("nsenter")
    command, options = harness.invocation(folder, "serve", "--port", port)
    with harness.running([*private, *command], **options) as process, harness.connect(port) as api:
        api.process, data = process, folder / "najimi-data"
        wait_for(api.is_ready)
        inside = [
            "nsenter",
            "--target",
            str(process.pid),
            "--user",
            "--mount",
            "--preserve-credentials",
        ]
        subprocess.run([*inside, "mount", "--bind", "-o", "ro", data, data], check=True)
        refused(api.post("/v1/corpora", content="雨です。"), 503, f"{data} cannot be written")
        assert api.first("あめ")
        subprocess.run([*inside, "umount", "--lazy", data], check=True)
        assert api.upload("雨です。")["sentences"] == 1


def test_without_s3_uploads_are_refused_and_conversion_goes_on(tmp_path, monkeypatch):
    with servers.S3() as s3:
        for name, value in s3.environment.items():
            monkeypatch.setenv(name, value)
        harness.small_base(tmp_path, blob_url=(bucket := s3.new_bucket()))
        with serving(tmp_path, blob_url=bucket) as api:
            s3.stop()
            refused(api.post("/v1/corpora", content=EXAMPLE.read_bytes()), 503, "NAJIMI_BLOB_URL")
            assert api.every("/v1/corpora") == []
            assert api.first("てんき") == "天気"
