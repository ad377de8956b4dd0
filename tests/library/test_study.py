import csv
import html.parser
import signal
import subprocess

import pytest

import najimi
from najimi.evaluation.records import read_sentences
from tests.office_text import sentences
from tests.service.harness import invocation, wait_for

NAME = "=<b>校正"
OPTIONS = {"methods": ["interpolation", "perceptron"], "sizes": [40, 10_000], "as_papers": True}


@pytest.fixture(scope="module")
def domain(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("study") / NAME).mkdir()
    # The training part repeats some of the test part, as careless data does.
    for part, span in (("train", (0, 120)), ("heldout", (200, 260)), ("test", (110, 180))):
        (folder / f"{part}.tsv").write_text("\n".join(sentences(*span)))
    return folder


@pytest.fixture(scope="module")
def made(domain):
    return najimi.study(domain, domain.parent / "out", **OPTIONS)


def test_the_table_has_each_method_and_size_on_the_same_unseen_sentences(made):
    with made.results.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert list(rows[0])[:6] == ["domain", "method", "size", "cer", "rer", "error_ratio"]
    assert [(row["method"], row["size"]) for row in rows] == [
        (method, size) for size in ("40", "120") for method in OPTIONS["methods"]
    ]
    assert {(row["domain"], row["test_sentences"]) for row in rows} == {(f"'{NAME}", "60")}
    for row in made.rows:
        assert row.rer == pytest.approx(1 - row.cer / row.base_cer)
        assert row.cer_low <= row.cer <= row.cer_high < row.base_cer
        assert (row.verdict, row.rer_low > 0) == ("better", True)
    assert len(made.differences) == 4
    parts = [{s.text for s in read_sentences(f)} for f in made.results.parent.glob("runs/*.gz")]
    assert sum(map(len, parts)) == len(set().union(*parts)) == 240


def test_the_report_is_one_file_in_which_a_name_is_text(made):
    tags, parser = [], html.parser.HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page := made.report.read_text())
    assert [tag for tag, _ in tags].count("svg") == 4
    assert not [tag for tag, given in tags if tag == "script" or {"src", "href"} & given.keys()]
    assert NAME not in page
    assert "=&lt;b&gt;校正" in page


def test_the_command_goes_on_after_an_interruption_to_the_same_figures(made, domain):
    output = domain.parent / "again"
    arguments = "--methods", "interpolation,perceptron", "--sizes", "40,all", "--as-papers"
    command, options = invocation(domain.parent, "study", domain, "-o", output, *arguments)
    with subprocess.Popen([*command, "--processes", "1"], **options) as first:
        [done, *_] = wait_for(lambda: list(output.glob("runs/*.json")))
        first.send_signal(signal.SIGINT)
    assert not (output / "results.csv").exists()
    written = done.stat().st_mtime_ns
    assert "report.html" in subprocess.check_output(command, text=True, **options)
    assert done.stat().st_mtime_ns == written
    assert (output / "results.csv").read_text() == made.results.read_text()


def test_any_corpus_is_divided(tmp_path):
    text = {"mail": sentences(0, 100)}
    [row] = najimi.study(text, tmp_path, methods=["count_merge"], sizes=[500]).rows
    assert (row.domain, row.size, row.test_sentences) == ("mail", 80, 10)


@pytest.mark.parametrize(
    ("options", "mention"),
    [
        ({"methods": ["correct"]}, "Choose from auto"),
        ({"sizes": [0]}, "number of sentences"),
        ({"domains": {"few": sentences(0, 20)}}, "few has too little"),
        ({"domains": "nowhere"}, "no file or folder"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(tmp_path, domain, options, mention):
    with pytest.raises(najimi.InputError, match=mention):
        najimi.study(**{"domains": domain, "output": tmp_path / "out"} | options)
    assert not (tmp_path / "out").exists()
