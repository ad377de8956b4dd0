"""Every cause of an error has words of its own in both languages."""

import ast
import re
from collections import defaultdict

import pytest
from playwright.sync_api import expect

from app.console.routes import STATIC
from tests.console.steps import choose_file
from tests.service.harness import ROOT
from tests.text.files import document

# No page reaches these, or what they raise becomes the reason for one line of a file.
NOT_FOR_PAGES = re.compile(
    r"app/(cli|settings|store|api/(skk|routing)|service/(auth|ops|conversion))"
    r"|najimi/(grammar|library|studies|lm|adaptation/(base_model|style/p)|text/corrections)"
    r"|najimi/conversion/(options|search|dictionary|input_method/(choices|composition))"
    r"|najimi/text/dictionaries/(exporter|tabular|skk|macos)"
)
ONLY_BY_PROGRAMS = {
    "takes no `pins_of`",
    "names no format for a style",
    "lies outside the reading",
    "corpora and versions to compare",
    "Check its permissions",
}
# These reach an error by way of a table or a column.
INDIRECT = {"file_is_image": {"format"}, "erased": set()}


def raised():
    for path in (p for top in ("app", "najimi", "workers") for p in (ROOT / top).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            name = getattr(getattr(node, "func", None), "id", "")
            if name.endswith("Error") and name not in __builtins__ and node.args:
                yield path.relative_to(ROOT).as_posix(), node


def table(language):
    source = (STATIC / "refusals" / f"{language}.js").read_text()
    entries = re.findall(r'^  (\w+):\s+"(.*)",$', source, re.MULTILINE)
    return {cause: set(re.findall(r"\{(\w+)", text)) for cause, text in entries}


def test_each_cause_has_both_translations_and_they_use_only_what_is_sent():
    sent = defaultdict(list, {cause: [params] for cause, params in INDIRECT.items()})
    for _, call in raised():
        if isinstance(cause := getattr(call.args[-1], "value", None), str) and call.args[1:]:
            sent[cause].append({keyword.arg for keyword in call.keywords})
    english, japanese = table("english"), table("japanese")
    assert english == japanese
    assert english.keys() == sent.keys()
    for cause, used in english.items():
        assert all(used <= params for params in sent[cause]), cause


def test_every_error_that_a_page_can_meet_has_a_cause():
    lacking = [
        f"{path}:{call.lineno}"
        for path, call in raised()
        if len(call.args) == 1
        and not NOT_FOR_PAGES.match(path)
        and not any(words in ast.unparse(call) for words in ONLY_BY_PROGRAMS)
    ]
    assert not lacking


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"PK\x03\x04" + bytes(26) + b"[Content_Types].xml", "開いて保存し直してください"),
        (document("locked.pdf"), "パスワードなしで"),
        (b"<html><body><p></p></body></html>", "使える文がありませんでした"),
        (b"\x89PNG\r\n", "画像は読み込めません"),
    ],
    ids=["damaged", "locked", "unusable", "image"],
)
def test_a_refused_file_is_explained_in_japanese(visit, office, content, said):
    page = visit("corpora", at=office, locale="ja-JP")
    choose_file(page, "資料", content)
    expect(page.get_by_role("alert")).to_contain_text(said)
    expect(page.get_by_role("alert")).not_to_contain_text(re.compile("[a-z]{3}"))
