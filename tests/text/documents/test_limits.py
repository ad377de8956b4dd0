import socket

import pytest

from najimi.errors import InputError
from najimi.text.corpus import CorpusReader
from najimi.text.documents.isolation import TooSlowError
from najimi.text.limits import MEGABYTE, LimitError, Limits
from tests.text.files import Corpus, document, mail, pdf, rewritten, word, zipped

PARAGRAPH = "<w:p><w:r><w:t>本文です。</w:t></w:r></w:p>"
LONG_PAGE = "<html><body>" + "<p>本文です。</p>" * 300_000


def nested_mail(depth):
    part = 'Content-Type: multipart/mixed; boundary="b{0}"\n\n--b{0}\n'
    return "From: a@example.com\n" + "".join(map(part.format, range(depth))) + "\n本文です。"


BEYOND = {
    "HTML": ("<html>" + "<b>" * 300 + "本文", {}, "256 levels deep"),
    "HTML, unparsed": ("<html>" + "<div>" * 200_000, {}, "256 levels deep"),
    "Word": (word("<w:sdt>" * 300 + "</w:sdt>" * 300), {}, "256 levels deep"),
    "JSON": ('[{"a":' * 50_000, {}, "256 levels deep"),
    "mail": (nested_mail(30), {}, "20 levels deep"),
    "pages": (pdf([], [], []), {"max_pages": 2}, "3 pages, and the limit is 2"),
    "slides": (document("deck.pptx"), {"max_pages": 1}, "2 pages, and the limit is 1"),
    "size": (word(" " * 2 * MEGABYTE), {"max_bytes_in_memory": MEGABYTE}, "1,048,576 bytes"),
    "expansion": (word("<w:p/>" * 3 * MEGABYTE), {}, "200 times its size"),
    "time": (LONG_PAGE, {"max_document_seconds": 0.01}, "not read within"),
    "memory": (LONG_PAGE, {"max_document_memory": 16 * MEGABYTE}, "bytes of memory"),
}


@pytest.mark.parametrize("name", BEYOND)
def test_a_file_beyond_a_limit_is_refused_and_the_next_is_read(read, name):
    content, limits, message = BEYOND[name]
    with pytest.raises(LimitError, match=message):
        read(content, limits=Limits(**limits))
    assert read("<html>本文です。").texts == ["本文です。"]


def test_one_document_beyond_a_limit_spoils_no_archive(read):
    corpus = read(zipped({"a.html": BEYOND["HTML"][0], "b.docx": word(PARAGRAPH)}))
    assert (corpus.texts, len(corpus.skipped)) == (["本文です。"], 1)


def test_zips_in_zips_are_read_only_so_deep(read):
    content = "奥の文です。"
    for depth in range(4):
        content = zipped({"inner.zip": content, "text": f"{depth}番目の文です。"})
    corpus = read(content)
    assert corpus.texts == ["1番目の文です。", "2番目の文です。", "3番目の文です。"]
    assert "zips deep" in corpus.skipped[0].reason


def test_a_caller_s_patience_is_no_fault_of_the_file(save):
    with pytest.raises(TooSlowError):
        CorpusReader(save(LONG_PAGE), patience=0.01)


def test_nothing_that_a_file_refers_to_is_fetched(read, tmp_path):
    (secret := tmp_path / "secret").write_text("秘密の文です。")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        page = f'<html>本文です。<script src="{url}"></script><iframe src="{secret.as_uri()}">'
        link = f'<Relationship Id="x" Type="a/footnotes" Target="{url}" TargetMode="External"/>'
        linked = rewritten(
            word(PARAGRAPH),
            "word/_rels/document.xml.rels",
            lambda xml: xml.replace("</Relationships>", f"{link}</Relationships>"),
        )
        for content in (page, linked, bytes(mail(page, "", subtype="html"))):
            assert read(content).texts == ["本文です。"]
        for target in (url, secret.as_uri()):
            doctype = f'<!DOCTYPE d [<!ENTITY e SYSTEM "{target}">]>'
            with pytest.raises(InputError, match="never expanded"):
                read(word(PARAGRAPH.replace("本文", "&e;"), doctype))
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize("unit", [" ", "-", "<", "[qt]", "*a"])
def test_a_long_run_of_one_mark_costs_only_its_own_message(read, unit):
    """A pattern that backtracks would never finish these."""
    run = unit * 20_000 + "あ"
    for content in (f"[10:02] はな: 雨です。\n{run}\n", f"番号,内容\n1,雨です。\n2,{run}\n"):
        assert read(content).texts[0] == "雨です。"


def test_a_folder_is_read_without_its_clutter_and_bad_files_are_listed(tmp_path):
    files = {
        "a/議事録.docx": word(PARAGRAPH),
        "a/~$議事録.docx": b"\x00lock",
        "b.txt": "雨です。".encode("cp932"),
        "c.doc": document("guide.doc"),
        ".git/config": "隠れた文です。".encode(),
    }
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content)
    corpus = Corpus(tmp_path)
    assert (corpus.texts, corpus.format) == (["本文です。", "雨です。"], "mixed")
    assert [skipped.reason[:18] for skipped in corpus.skipped] == ["c.doc was left out"]
