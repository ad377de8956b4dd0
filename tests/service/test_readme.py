"""The README's walk-through, inside a project that has packages named as the service's are.

`.ci/run` runs this file on the installed wheel, and `make test` on the checkout.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.service.harness import ROOT, require, serving

INSTALLED = os.environ.get("NAJIMI_TEST_COMMAND")
# As pip writes it. `python -m` would put the working directory first on the path.
LAUNCHER = f"""#!{sys.executable}
import sys
sys.path.insert(1, {str(ROOT)!r})
from app.cli import main
if __name__ == "__main__":
    main()
"""


@pytest.fixture
def host(tmp_path, tmp_path_factory, monkeypatch):
    for package in ("app", "workers", "migrations"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").touch()
        (tmp_path / package / "own.py").write_text("OWNER = 'host'")
    if not INSTALLED:
        launcher = tmp_path_factory.mktemp("bin") / "najimi"
        launcher.write_text(LAUNCHER)
        launcher.chmod(0o755)
        monkeypatch.setenv("NAJIMI_TEST_COMMAND", str(launcher))
    return tmp_path


def python(folder, code, *flags):
    interpreter = Path(INSTALLED).with_name("python") if INSTALLED else sys.executable
    env = os.environ | {"PYTHONPATH": "" if INSTALLED else str(ROOT)}
    command = [interpreter, *flags, "-c", code]
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=600)
    return done.stderr if done.returncode else done.stdout.strip()


def test_the_walk_through_prints_what_it_says(host):
    require("curl")
    require("jq")
    section = (
        (ROOT / "README.md").read_text().split("## Adapt it to your text")[1].split("\n## ")[0]
    )
    script = "".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL))
    promised = re.findall(r"^# → (.*)", script, re.MULTILINE)
    shutil.copytree(ROOT / "examples", host / "examples")
    with serving(host, "--processes", 2) as api:
        script = script.replace("localhost:8000", f"127.0.0.1:{api.base_url.port}")
        command = ["bash", "-euo", "pipefail", "-c", script]
        printed = subprocess.check_output(command, cwd=host, text=True, timeout=600)
    assert len(promised) >= 4
    for line, promise in zip(printed.splitlines(), promised, strict=True):
        assert re.fullmatch(re.escape(promise).replace("…", ".*"), line)


def test_the_first_start_compilers_run_beside_the_hosts_packages(host):
    """A server carries on when they fail, so the walk-through would not show it."""
    code = "from app.service.ops.first_start import _do_tasks; print(_do_tasks())"
    assert python(host, code, "-P") == "True"


def test_the_library_works_beside_the_hosts_packages(host):
    code = (
        "import app.own, workers.own, najimi;"
        "print(app.own.OWNER, workers.own.OWNER, najimi.convert('あすははれ'))"
    )
    assert python(host, code) == "host host 明日は晴れ"


@pytest.mark.parametrize("package", ["app", "workers", "migrations"])
def test_a_hosts_package_is_hidden_until_it_has_an_init_file(host, package):
    code, init = f"from {package}.own import OWNER; print(OWNER)", host / package / "__init__.py"
    init.unlink()
    assert f"No module named '{package}.own'" in python(host, code)
    init.touch()
    assert python(host, code) == "host"


def test_the_type_marker_and_the_data_are_installed(host):
    installed = Path(python(host, "import najimi; print(najimi.__path__[0])"))
    assert (installed == ROOT / "najimi") == (not INSTALLED)
    data = {
        path.relative_to(ROOT)
        for package in ("najimi", "app")
        for path in (ROOT / package).rglob("*.*")
        if path.suffix not in (".py", ".pyc") and not path.name.startswith(".")
    }
    assert {Path("najimi/py.typed"), Path("najimi/data/base.trigram.xz")} <= data
    assert [path for path in data if not (installed.parent / path).exists()] == []
