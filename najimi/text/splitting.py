"""Cuts a paragraph into sentences."""

import re
from collections.abc import Iterator

# A quotation up to this long stays in the sentence that quotes it.
MAX_QUOTATION = 200

_PAIRS = dict(zip("」』）)】〉》”", "「『（(【〈《“", strict=True))
_BRACKET = re.compile("[「『（(【〈《“」』）)】〉》”]")
_JAPANESE = "[ぁ-ヿ一-鿿]"
_MAY_END = re.compile("[。｡！？!?．].")
_END = re.compile(
    # ASCII marks end a sentence only after Japanese: not in Yahoo!ニュース or in a URL.
    rf"(?:[。｡！？]|[!?](?<={_JAPANESE}.)|．(?<=[ぁ-ヿ].))[。｡！？!?…]*+[」』）)】”]*+"
)
_QUOTED = re.compile("[、,，]|って|と(?!ころ|ても|にかく|もかく|きどき|りあえず|なり|もだち)")


def sentence_spans(text: str) -> Iterator[tuple[int, int]]:
    """Where each sentence starts and ends, without the space around it.

    >>> list(sentence_spans("「行こう。」と言った。 雨だ"))
    [(0, 11), (12, 14)]
    """
    start = 0
    for end in (*_inner_ends(text), len(text)):
        piece = text[start:end]
        if stripped := piece.strip():
            first = start + len(piece) - len(piece.lstrip())
            yield first, first + len(stripped)
        start = end


def _inner_ends(text: str) -> Iterator[int]:
    if not _MAY_END.search(text):
        return
    quoted = _quoted_offsets(text)
    for found in _END.finditer(text):
        end = found.end()
        if quoted[end]:
            continue
        if found[0][-1] in _PAIRS:
            if text.startswith(("「", "『"), end):
                yield end
        elif found[0][-1] in "。｡．" or not _QUOTED.match(text, end):
            yield end


def _quoted_offsets(text: str) -> bytearray:
    """1 at each offset within a matched pair of brackets. A stray bracket holds nothing."""
    quoted = bytearray(len(text) + 1)
    opened: dict[str, list[int]] = {bracket: [] for bracket in _PAIRS.values()}
    for found in _BRACKET.finditer(text):
        if found[0] in opened:
            opened[found[0]].append(found.end())
        elif starts := opened[_PAIRS[found[0]]]:
            start = starts.pop()
            if (length := found.end() - start) <= MAX_QUOTATION:
                quoted[start : found.end()] = b"\x01" * length
    return quoted
