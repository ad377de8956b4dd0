"""Python written for 0.1.0 still runs. Never edit `python-0.1.0/`, a copy from that release."""

import doctest
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import najimi
from app.moved import RENAMED
from tests.service.harness import EXAMPLE

HERE = Path(__file__).parent
MODULES = (HERE / "python-0.1.0/modules.txt").read_text().split()
DOCSTRINGS = dict(
    section.split("\n", 1)
    for section in (HERE / "python-0.1.0/docstrings.txt").read_text().split("## ")[1:]
)
MANUAL = (HERE / "python-0.1.0/manual.md").read_text()


def test_every_engine_module_imports_under_its_old_path():
    assert len(MODULES) > 100
    for name in MODULES:
        assert import_module(name).__doc__, name


def test_every_renamed_name_imports():
    for module, names in RENAMED.items():
        for name in names:
            assert hasattr(import_module(module), name), (module, name)


@pytest.mark.parametrize("name", DOCSTRINGS)
def test_a_docstrings_examples_run_as_written(name):
    module, examples = import_module(name), DOCSTRINGS[name]
    # An old path may forward its names, and then `vars` lacks them.
    words = re.findall(r"\w+", examples)
    names = {word: getattr(module, word) for word in words if hasattr(module, word)}
    test = doctest.DocTestParser().get_doctest(examples, names, name, None, None)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(test)
    assert (failed, attempted) == (0, examples.count(">>>"))


@pytest.mark.parametrize("export", ["0.1.0", "fresh"])
def test_the_manuals_python_runs_as_written(export, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if export == "fresh":
        najimi.adapt(EXAMPLE, "interpolation", params={"weight": 0.3}).save("proofs.najimi")
    else:
        shutil.copy(HERE / export / "version.najimi", "proofs.najimi")
    for block in re.findall(r"```python\n(.*?)```", MANUAL, re.DOTALL):
        exec(block, {})
    assert capsys.readouterr().out.split() == ["今日はいい天気ですね", "入稿が終わりました"]
