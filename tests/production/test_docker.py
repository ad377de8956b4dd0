"""No image is built here. The files' own commands and settings are run as processes."""

import json
import re
import subprocess
import sys

import yaml

from tests.service import harness
from tests.service.harness import EXAMPLE, ROOT, finished, najimi, wait_for

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
DOCKERFILE = (ROOT / "Dockerfile").read_text()


def test_the_compose_files_services_train_and_turn_healthy(postgres, redis_server, tmp_path):
    here = {
        "NAJIMI_DATABASE_URL": postgres.new_database(),
        "NAJIMI_REDIS_URL": redis_server.url,
        "NAJIMI_BLOB_URL": tmp_path / "blobs",
    }
    names = filter(lambda name: name.startswith("NAJIMI_"), SERVICES["api"]["environment"])
    settings = {name.removeprefix("NAJIMI_").lower(): str(here[name]) for name in names}
    harness.small_base(tmp_path, **settings)
    port = harness.free_port()
    serve = [word.replace("0.0.0.0", "127.0.0.1") for word in SERVICES["api"]["command"]]
    *_, check = json.loads(re.search(r"^ +CMD (.*)", DOCKERFILE, re.MULTILINE)[1])

    def is_healthy():
        command = [sys.executable, "-c", check.replace("8000", str(port))]
        return subprocess.run(command, capture_output=True).returncode == 0

    assert not is_healthy()
    key = finished(tmp_path / "run", "keys", "create", "me", "--scope", "admin", **settings)
    with (
        najimi(tmp_path / "api", *serve, "--port", port, **settings) as server,
        najimi(tmp_path / "worker", *SERVICES["worker"]["command"], **settings),
        harness.connect(port, key) as api,
    ):
        api.process = server
        wait_for(api.is_ready)
        wait_for(is_healthy)
        api.train(api.upload(EXAMPLE.read_bytes())["id"])
