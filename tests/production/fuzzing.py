"""Schemathesis against a server of our own."""

import subprocess
import sys
from pathlib import Path

from tests.service.harness import EXAMPLE

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)


def fuzz(api, folder, phases, examples):
    """First with whatever ids it makes up, then with real ones, which reach further."""
    corpus = api.upload(EXAMPLE.read_bytes())["id"]
    version = api.train(corpus)
    api.teach("hana", "ぽち", "歩知")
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
    (folder / "real.toml").write_text("\n".join(config))
    (folder / "none.toml").touch()
    for name, chosen in (("none", phases), ("real", "fuzzing")):
        command = [Path(sys.executable).with_name("schemathesis"), "--config-file", f"{name}.toml"]
        command += ["run", str(api.base_url.join("/openapi.json")), f"--phases={chosen}"]
        command += [f"--checks={','.join(CHECKS)}", f"--max-examples={examples}", "--seed=1"]
        command += ["--suppress-health-check=all", "--request-timeout=120", "--no-shrink"]
        command += ["--include-path-regex=^/v1/(corpora/|models/|jobs/|compare)"] * (name == "real")
        yield subprocess.run(command, cwd=folder, capture_output=True, text=True)
