import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.harness import (
    EXAMPLE,
    ROOT,
    free_port,
    make_key,
    ok,
    pruned_base,
    require,
    running,
    serving,
    small_base,
)

# The browser should speak to the test's server and to nothing else.
QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def browser():
    """Playwright keeps an event loop running in this thread, so it must end before other tests."""
    require("chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    pruned_base(folder := tmp_path_factory.mktemp("console"))
    with serving(folder, inline_upload_characters=20_000) as client:
        yield client


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    """A server with a small base, whose jobs are quick, and one corpus and version."""
    small_base(folder := tmp_path_factory.mktemp("office"))
    with serving(folder) as client:
        client.folder, client.corpus = (
            folder,
            client.upload(EXAMPLE.read_bytes(), name="校正")["id"],
        )
        client.version = client.train(client.corpus, params={"weight": 0.5})
        yield client


@pytest.fixture(scope="session")
def api(tmp_path_factory):
    """A server that needs keys, with the example's page and back end at `api.site`."""
    folder, port = tmp_path_factory.mktemp("keyed"), free_port()
    key, site = make_key(folder, "learn"), f"http://127.0.0.1:{port}"
    with serving(folder, cors_origins=site) as client:
        client.url, client.site = str(client.base_url), site
        client.headers["Authorization"] = f"Bearer {key}"
        client.token = ok(client.post("/v1/tokens", json={"user": "nobody"}))["token"]
        settings = {"NAJIMI_URL": client.url, "NAJIMI_API_KEY": key, "PORT": str(port)}
        command = sys.executable, ROOT / "examples" / "web" / "server.py"
        with running(command, env=os.environ | settings, stdout=subprocess.PIPE) as back_end:
            assert site.encode() in back_end.stdout.readline()
            yield client


@pytest.fixture
def visit(browser, server):
    """Opens pages. A script's error, a breach of the policy or a foreign request fails the test."""
    contexts, faults = [], []

    def note_breach(message):
        if message.type == "error" and "Failed to load resource" not in message.text:
            faults.append(message.text)

    def open_page(fragment, *, at=server, **options):
        origin = str(at.base_url)
        contexts.append(browser.new_context(base_url=origin, **{"locale": "en-GB"} | options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", faults.append)
        page.on("console", note_breach)
        page.on("request", lambda sent: origin in sent.url or faults.append(sent.url))
        page.goto(f"/#/{fragment}")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not faults
