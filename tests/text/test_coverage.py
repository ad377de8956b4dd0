import json

import pytest

from najimi.errors import InputError
from najimi.text import coverage
from najimi.text.sentence import Sentence
from tests.text.documents import test_markup, test_office, test_sources
from tests.text.documents.test_office import run
from tests.text.files import AOZORA, NOTICE, PROSE, TSV, document, mail, pdf, word, zipped

KEPT, LOST = "本日の予定は以上のとおりです。", NOTICE[0]
LOSSES = {
    "docx": word(f"<w:p>{run(KEPT)}{run(LOST, '<w:vanish/>')}</w:p>"),
    "html": f"<html><p>{KEPT}</p><footer>{LOST}</footer>".encode("cp932"),
    "markdown": f"## 予定\n{KEPT}\n```\n{LOST}\n```\n",
    "json": json.dumps([{"text": KEPT, "ts": "1", "files": [{"preview": LOST}]}], indent=1),
    "eml": bytes(mail(f"{KEPT}\n-- \n{LOST}")),
    "text": f"{KEPT}\n{LOST}\x01\n",
}
WHOLE = [
    *(PROSE, TSV, AOZORA, *test_markup.SUBTITLES.values(), *test_sources.SOURCES.values()),
    *map(document, test_office.WRITTEN),
    bytes(mail(f"{KEPT}\n\n> {LOST}\n")),
]


@pytest.mark.parametrize("format", LOSSES)
def test_a_loss_is_reported_with_a_sample_and_a_remedy(read, format):
    (file,) = read(LOSSES[format]).files
    assert (file.format, file.problem, file.sample) == (format, "dropped", LOST)
    assert file.share > 0.6 and file.remedy in file.warning


@pytest.mark.parametrize("number", range(len(WHOLE)))
def test_a_file_that_was_read_has_no_problem(read, number):
    corpus = read(WHOLE[number])
    assert [(f.problem, f.sentences) for f in corpus.files] == [(None, len(corpus.sentences))]


@pytest.mark.parametrize(
    "content",
    [
        "".join(f"第{number}営業部\n" for number in range(20)),
        "".join(f'<item id="{number}">雨が降る</item>\n' for number in range(20)),
        pdf(
            [(72, 700 - 50 * at, "図の") for at in range(12)],
            *[[(72, 400 - 9 * n, "表は")] for n in range(20)],
        ),
    ],
    ids=["terms", "markup", "fragments"],
)
def test_what_is_not_prose_is_said_to_be_so(read, content):
    (file,) = read(content, format="text").files
    assert file.problem == "not_prose" and file.sample and file.remedy


def test_every_file_of_an_archive_is_accounted_for(read):
    members = {"a": PROSE, "b": LOSSES["docx"], "c": document("locked.pdf"), "d": "MIT License\n"}
    members |= {"e": word(""), "f": f"<html><nav>{LOST}</nav>"}
    problems = [None, "dropped", "unread", "unread", "unread", "dropped"]
    files = read(zipped(members)).files
    assert [(file.name, file.problem) for file in files] == [*zip(members, problems, strict=True)]
    assert all(file.remedy for file in files[1:])


def test_a_lone_file_that_gave_nothing_is_refused_with_what_it_holds(read):
    with pytest.raises(InputError, match=f"{LOST}.*Menus"):
        read(f"<html><nav>{LOST}</nav>")


def test_columns_that_were_not_asked_for_are_no_loss(read):
    rows = f"件名,内容\n{KEPT},{LOST}\n"
    assert [file.problem for file in read(rows, columns="件名").files] == [None]


def test_a_large_file_is_judged_on_a_sample(monkeypatch):
    monkeypatch.setattr(coverage, "MAX_SHINGLES", 500)
    texts = [f"棚の{chr(0x4E00 + number)}番を点検しました。" for number in range(8_000)]
    found = coverage.Coverage("", "text")
    for text in texts[:4_000]:
        found.keep(Sentence(None, text))
    assert found.report(texts, "").share == pytest.approx(0.5, abs=0.1)


def test_a_page_that_ends_in_a_broken_escape_is_still_read(read):
    page = "<!doctype html>\n" + f"<p>{KEPT}</p>\n" * 3_000
    (file,) = read(page.encode("iso2022_jp") + b"\x1b$" + b"a" * 11).files
    assert file.sentences >= 3_000
