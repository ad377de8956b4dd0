import json
import subprocess
import sys

import nltk
from typer.testing import CliRunner

from app.cli import cli
from tests.grammar.toy import treebank
from tests.service.harness import ROOT, invocation


def najimi(*arguments, input=None):
    result = CliRunner().invoke(cli, ["grammar", *arguments], input, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def test_from_trees_to_a_comparison(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "news": [*treebank(100, seed=1), "(IP (VB 見る)"],
        "ours": treebank(100, seed=2, flat=True),
        "heldout": treebank(40, seed=3, flat=True),
        "test": treebank(30, seed=4, flat=True),
        "text": ["課長 が 見る 。"],
    }
    for name, lines in files.items():
        (tmp_path / name).write_text("\n".join(lines), "cp932")
    assert "Skipped news, line 101: The tree lacks" in najimi("train", "news", "-o", "old").stderr
    options = "--method", "interpolation", "--heldout", "heldout"
    assert "to 100.0%" in najimi("adapt", "old", "ours", "-o", "new", *options).stdout
    assert "1 iteration" in najimi("adapt", "old", "--unlabelled", "text", "-o", "self").stdout
    assert "No change" in najimi("adapt", "new", "ours", "-o", "same", *options).stdout
    assert (tmp_path / "same").read_bytes() == (tmp_path / "new").read_bytes()

    report = json.loads(najimi("compare", "old", "new", "test", "--json").stdout)
    assert report["verdict"] == "better" and report["old"]["f1"] < 0.98 < report["new"]["f1"]
    shown = najimi("compare", "new", "old", "test").stdout
    assert shown.startswith("Worse: on 30 sentences") and "wrongly has" in shown

    printed = najimi("parse", "new", "-n", "2", "--json", input="猫 が 見る 。\n").stdout
    best, second = json.loads(printed)["parses"]
    assert best["tree"] == "(IP (PP (NP (N 猫)) (P が)) (VB 見る) (PU 。))"
    assert 0 > best["log_probability"] > second["log_probability"]


def test_parse_answers_each_line_as_it_arrives(background, tmp_path):
    background.save(tmp_path / "old")
    command, options = invocation(tmp_path, "grammar", "parse", "old")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, **options) as process:
        for line in ("猫　が 見る 。", "", "予算"):
            process.stdin.write(f"{line}\r\n".encode())
            process.stdin.flush()
            answer = process.stdout.readline().decode().strip()
            assert (nltk.Tree.fromstring(answer).leaves() if answer else []) == line.split()
    assert process.returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["old"]


def test_the_parser_is_loaded_only_when_it_is_asked_for():
    code = (
        "import sys, najimi, app.cli; print('najimi.grammar' in sys.modules);"
        "print(najimi.grammar.MAX_WORDS)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT) == b"False\n200\n"
