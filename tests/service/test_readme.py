import re
import shutil
import subprocess

from tests.service.harness import ROOT, require, serving


def test_the_walk_through_prints_what_it_says(tmp_path):
    require("curl")
    require("jq")
    section = (
        (ROOT / "README.md").read_text().split("## Adapt it to your text")[1].split("\n## ")[0]
    )
    script = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL))
    promised = re.findall(r"^# → (.*)", script, re.MULTILINE)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    with serving(tmp_path) as api:
        script = script.replace("localhost:8000", f"127.0.0.1:{api.base_url.port}")
        command = ["bash", "-euo", "pipefail", "-c", script]
        printed = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=600)
    assert len(promised) >= 4
    for line, promise in zip(printed.splitlines(), promised, strict=True):
        assert re.fullmatch(re.escape(promise).replace("…", ".*"), line)
