"""Chooses the format of a file of text from its first lines."""

import re
from collections.abc import Callable, Sequence

from najimi.errors import InputError
from najimi.text.formats import (
    aozora,
    chat,
    json_lines,
    markdown,
    prose,
    segmented,
    subtitles,
    table,
)
from najimi.text.formats.columns import find_pair
from najimi.text.formats.found import JAPANESE, KANJI, Findings
from najimi.text.formats.layout import find_header
from najimi.text.formats.markup import markup_format
from najimi.text.kana import has_kana
from najimi.text.lines import Line, Lines, share

MAX_JUDGED_LENGTH = 5_000
MIN_LINES_OF_CODE = 3

READERS: dict[str, Callable[[Lines, Sequence[Line]], Findings]] = {
    "text": prose.read_text,
    "wrapped": prose.read_wrapped,
    "markdown": markdown.read_markdown,
    "aozora": aozora.read_aozora,
    "tsv": table.read_tsv,
    "csv": table.read_csv,
    "jsonl": json_lines.read_json_lines,
    "kana": prose.read_kana,
    "segmented": segmented.read_segmented,
    "words": segmented.read_words,
    "subtitles": subtitles.read_subtitles,
    "chat": chat.read_chat,
}

_PROLOGUE = r"\s*+(?:<\?xml[^>]*+>\s*+)?(?:<!--.{0,2000}?-->\s*+){0,20}+"
_PAGE = re.compile(rf"{_PROLOGUE}<(?:!doctype\s+html|html|head|body|meta)\b", re.I | re.DOTALL)
_XML = re.compile(r"\s*<(?:\?xml|!doctype|svg)", re.IGNORECASE)
_TAGGED = re.compile(r"\s*</?[A-Za-z][\w:-]*[\s/>]|.*</\w+>\s*$")
_HTML_TAG = re.compile(r"</?(?:p|div|h[1-6]|li|td|br|a|span|section|article|ruby)[\s/>]", re.I)
_JSON_ARRAY = re.compile(r'\s*\[\s*(?:\{\s*["}]|\[\s*["\d{]|"|\]\s*$)')
_JSON_OBJECT = re.compile(r'\s*\{\s*"')
_CODE = re.compile(
    r".*[;{}]\s*$|\s*(?:import|from|def|class|return|const|let|var|function|#include|#!/|//|/\*)\W"
    r"|\s*[\w.\[\]]+\s*[-+:]?=\s*\S|\s*[\w.]+\(.*\):?\s*$|\s*\\[a-z]+[{\[]|(?:BEGIN|END):V[A-Z]+"
    r'|\s*"[^"]{1,40}": ',
    re.ASCII,
)
_MIXED_KANA = re.compile("[ぁ-ゖ][ァ-ヺ]|[ァ-ヺ][ぁ-ゖ]")


def whole_document(head: str, sample: Sequence[Line]) -> str | None:
    """A format that is parsed whole. Lines of HTML or JSON may be too long to be sampled, so the
    head is judged too.
    """
    texts = _texts(sample)
    if _PAGE.match(head):
        return "html"
    is_lines = json_lines.looks_like_json_lines(texts)
    if _JSON_ARRAY.match(head) and not (is_lines and len(texts) > 1 and texts[0].endswith("]")):
        return "json"
    if _JSON_OBJECT.match(head) and not is_lines:
        return "json"
    starts_with_tag = (
        head.lstrip().startswith("<") and _HTML_TAG.search(head) and not _XML.match(head)
    )
    is_tagged = not texts or share(map(_TAGGED.match, texts)) > 0.3
    has_marks = any(text.startswith(("# ", "## ", "```")) for text in texts)
    if starts_with_tag and is_tagged and not has_marks:
        return "html"
    format = None if is_lines else markup_format(texts)
    return None if format and _is_table(sample) else format  # Its cells may quote markup.


def detect_format(sample: Sequence[Line]) -> str:
    texts = _texts(sample)
    if not texts:
        return "text"
    if json_lines.looks_like_json_lines(texts):
        return "jsonl"
    if subtitles.looks_like_subtitles(texts):
        return "subtitles"
    _refuse_markup(texts)
    if chat.find_style(texts) and not _is_named_or_labelled(sample):
        return "chat"
    if table.looks_like_tsv(sample):
        return "tsv"
    if aozora.looks_like_aozora(texts):
        return "aozora"
    if segmented.looks_segmented(texts):
        return "segmented"
    has_fence = any(text.lstrip().startswith(("```", "~~~")) for text in texts)
    if not has_fence and not texts[0].startswith("|") and table.find_delimiter(sample):
        return "csv"
    if not has_fence:
        _refuse_code(texts)
    if markdown.looks_like_markdown(texts):
        return "markdown"
    if _is_kana_only(texts):
        return "kana"
    if segmented.looks_like_words(texts):
        return "words"
    return "wrapped" if prose.find_margin(sample) else "text"


def _is_table(sample: Sequence[Line]) -> bool:
    rows = table.sample_rows(table.likeliest_delimiter(sample), sample)
    return share(sum(map(bool, row.cells)) > 1 for row in rows) > 0.8 and len(rows) > 1


def _texts(sample: Sequence[Line]) -> list[str]:
    return [line.text[:MAX_JUDGED_LENGTH].rstrip() for line in sample if line.text.strip()]


def _is_named_or_labelled(sample: Sequence[Line]) -> bool:
    rows = [row for row in table.sample_rows("\t", sample) if len(row.cells) > 1]
    return bool(rows and (find_header(rows) or find_pair(rows)))


def _refuse_markup(texts: Sequence[str]) -> None:
    is_tagged = texts[0].startswith("<") and share(map(_TAGGED.match, texts)) > 0.8
    if _XML.match(texts[0]) or (is_tagged and not texts[0].startswith("<s>")):
        raise InputError(
            "The file is XML. Set `format` to html to read the text between its tags, or to text "
            "to read it as it is.",
            "file_is_xml",
        )


def _refuse_code(texts: Sequence[str]) -> None:
    code = sum(_CODE.match(text[:300]) is not None for text in texts)
    if code >= max(MIN_LINES_OF_CODE, 0.4 * len(texts)) or texts[0].startswith(("#!/", "BEGIN:V")):
        raise InputError(
            "The file is code or settings, not prose. Set `format` to text to read it as it is.",
            "file_is_code",
        )


def _is_kana_only(texts: Sequence[str]) -> bool:
    """Readings keep to one script. コーヒーをのむ is finished text that needs no kanji."""
    japanese = [text for text in texts if JAPANESE.search(text)]
    readings = (has_kana(text) and not KANJI.search(text) for text in japanese)
    return share(readings) >= 0.97 and share(map(_MIXED_KANA.search, japanese)) < 0.1
