"""Chooses a corpus's format from its first lines."""

import re
from collections.abc import Callable, Sequence

from najimi.errors import InputError
from najimi.text.formats import aozora, json_lines, markdown, prose, segmented, table
from najimi.text.formats.found import JAPANESE, KANJI, Findings
from najimi.text.kana import has_kana
from najimi.text.lines import Line, Lines, share

MAX_JUDGED_LENGTH = 5_000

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
}

_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html)", re.IGNORECASE)
_JSON_DOCUMENT = re.compile(r'\s*(?:\[\s*\{\s*"|\[\s*\[?\s*"|\{\s*\n\s*")')
_MIXED_KANA = re.compile("[ぁ-ゖ][ァ-ヺ]|[ァ-ヺ][ぁ-ゖ]")


def detect_format(sample: Sequence[Line]) -> str:
    texts = [line.text[:MAX_JUDGED_LENGTH] for line in sample if line.text.strip()]
    if not texts:
        return "text"
    if json_lines.looks_like_json_lines(texts):
        return "jsonl"
    _refuse_documents("\n".join(texts[:3]))
    if table.looks_like_tsv(sample):
        return "tsv"
    if aozora.looks_like_aozora(texts):
        return "aozora"
    if segmented.looks_segmented(texts):
        return "segmented"
    if not texts[0].startswith("|") and table.find_delimiter(sample):
        return "csv"
    if markdown.looks_like_markdown(texts):
        return "markdown"
    if _is_kana_only(texts):
        return "kana"
    if segmented.looks_like_words(texts):
        return "words"
    return "wrapped" if prose.find_margin(sample) else "text"


def _refuse_documents(start: str) -> None:
    if _MARKUP.match(start):
        raise InputError(
            "The file is HTML or XML. Save its text without the tags, or set `format` to text to "
            "read it as it is."
        )
    if _JSON_DOCUMENT.match(start):
        raise InputError(
            "The file is one JSON document. Write it as JSON Lines, one object a line "
            "(`jq -c '.[]'` does that)."
        )


def _is_kana_only(texts: Sequence[str]) -> bool:
    """Readings keep to one script. コーヒーをのむ is finished text that needs no kanji."""
    japanese = [text for text in texts if JAPANESE.search(text)]
    readings = (has_kana(text) and not KANJI.search(text) for text in japanese)
    return share(readings) >= 0.97 and share(map(_MIXED_KANA.search, japanese)) < 0.1
