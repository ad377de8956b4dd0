import re
import shlex
import shutil
import subprocess
import sys

from tests.service.harness import ROOT, invocation, require

PAGE = (ROOT / "docs" / "command-line.md").read_text()


def examples(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL))


def test_the_page_prints_what_it_says_with_no_server(tmp_path):
    require("jq")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    command, options = invocation(tmp_path)
    options["env"]["PYTHONPATH"] = str(ROOT)
    shell = f'najimi() {{ {shlex.join(command)} "$@"; }}\n{examples("sh")}'
    runs = (["bash", "-euo", "pipefail", "-c", shell], [sys.executable, "-c", examples("python")])
    printed = "".join(subprocess.check_output(r, text=True, timeout=600, **options) for r in runs)
    promised = re.findall(r"^# → (.*)", PAGE, re.MULTILINE)
    assert len(promised) >= 7
    for line, promise in zip(printed.splitlines(), promised, strict=True):
        assert re.fullmatch(re.escape(promise).replace("…", ".*"), line)
