"""Schemathesis against a server of our own."""

import subprocess
import sys
from pathlib import Path

from tests.service.harness import EXAMPLE, ok

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)


def fuzz(api, folder, phases, examples):
    """First with whatever ids it makes up, then with real ones, which reach further."""
    api.teach("hana", "ぽち", "歩知")
    yield _run(api, folder, "", f"--phases={phases}", f"--max-examples={examples}")
    # Made only now, and spared DELETE: once they are gone, every request ends at a 404.
    corpus = api.upload(EXAMPLE.read_bytes())["id"]
    version = api.train(corpus)
    real = {
        "/v1/corpora/": corpus,
        "/v1/models/": version,
        "/v1/jobs/": api.every("/v1/jobs")[0]["id"],
    }
    config = [
        f'[[operations]]\ninclude-path-regex = "^{path}"\nparameters = {{ "path.id" = "{found}" }}'
        for path, found in real.items()
    ]
    config.append(
        '[[operations]]\ninclude-path-regex = "^/v1/compare"\n'
        f'parameters = {{ old = "base", new = "{version}", corpus_id = "{corpus}" }}'
    )
    options = (
        "--include-path-regex=^/v1/(corpora/|models/|jobs/|compare)",
        "--exclude-method=DELETE",
    )
    yield _run(
        api, folder, "\n".join(config), "--phases=fuzzing", f"--max-examples={examples}", *options
    )
    for path, found in real.items():
        ok(api.get(path + found))


def _run(api, folder, config, *options):
    (folder / "fuzz.toml").write_text(config)
    command = [Path(sys.executable).with_name("schemathesis"), "--config-file", "fuzz.toml"]
    command += ["run", str(api.base_url.join("/openapi.json")), f"--checks={','.join(CHECKS)}"]
    command += ["--seed=1", "--suppress-health-check=all", "--request-timeout=120", "--no-shrink"]
    return subprocess.run([*command, *options], cwd=folder, capture_output=True, text=True)
