import json
import subprocess

import pytest

from tests.service.harness import EXAMPLE, invocation, make_key, pruned_base, serving


class Shell:
    """Runs `najimi` in a folder, with `settings` in its environment."""

    def __init__(self, folder, **settings):
        self.folder, self.settings = folder, settings

    def start(self, *arguments, **settings):
        command, options = invocation(self.folder, *arguments, **self.settings | settings)
        options["env"]["no_proxy"] = "127.0.0.1"
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        return subprocess.Popen(command, **pipes, **options)

    def run(self, *arguments, input=b"", status=0, **settings):
        with self.start(*arguments, **settings) as process:
            printed, told = (text.decode() for text in process.communicate(input, timeout=180))
        assert process.returncode == status, printed + told
        assert "Traceback" not in told
        return printed, told

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options)[0])


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """It has keys, and makes jobs of uploads and comparisons at a small size."""
    pruned_base(folder := tmp_path_factory.mktemp("server"))
    key = make_key(folder, "admin")
    with serving(folder, inline_upload_characters=5_000, inline_compare_sentences=100) as client:
        client.headers["Authorization"], client.key = f"Bearer {key}", key
        yield client


@pytest.fixture(scope="module")
def remote(server, tmp_path_factory):
    return Shell(tmp_path_factory.mktemp("client"), url=server.base_url, api_key=server.key)


@pytest.fixture(scope="module")
def local(server):
    return Shell(server.data_dir.parent)


@pytest.fixture(scope="module")
def adapted(remote):
    options = "--method", "interpolation", "-p", "weight=0.3", "--name", "[red]校正[/]"
    return remote.json("adapt", EXAMPLE, *options)
