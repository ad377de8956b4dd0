"""Where a text has personal data, and of what kind."""

import re
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from najimi.conversion.personal_data.names import Cut, Span, names_in
from najimi.conversion.personal_data.roster import Roster, names_to_follow
from najimi.text.kana import to_narrow

Kind = Literal["name", "phone", "email", "address", "id"]

MIN_ID_DIGITS = 6
PHONE_DIGITS = range(10, 14)
NO_ROSTER = Roster()

_DASH, _NUMBER = "[-‐‑–−ー―]", "[0-9〇一二三四五六七八九十]{1,5}"
_EMAIL = re.compile(r"[\w.+-]{1,64}@[\w-]{1,63}(\.[\w-]{1,63})+", re.ASCII)
_PHONE = re.compile(
    rf"(?<![0-9.])(\+81 ?|\(?0)[0-9]{{1,4}}(({_DASH}|[() ])?[0-9]{{1,4}}){{2,3}}(?![0-9])"
)
_POSTAL_CODE = re.compile(rf"〒 ?[0-9]{{3}}{_DASH}?[0-9]{{4}}")
_BLOCK = re.compile(
    rf"{_NUMBER}(丁目|番地|番(?={_NUMBER}号)|(?={_DASH}[0-9]))(({_DASH}|の)?{_NUMBER}(番地|番|号)?)*"
)
_CODE = re.compile(rf"[0-9]{{4}}( [0-9]{{4}}){{2,3}}|[A-Za-z0-9]+({_DASH}[A-Za-z0-9]+)*")
_DATE_OR_RANGE = re.compile(
    rf"[12][0-9]{{3}}({_DASH}[0-9]{{1,2}}{_DASH}[0-9]{{1,2}}|{_DASH}[12][0-9]{{3}})"
)


class Found(NamedTuple):
    start: int
    end: int
    kind: Kind


def find(text: str, roster: Roster = NO_ROSTER) -> list[Found]:
    """In order. Where two overlap, they are one, of the kind of the first."""
    cut = Cut(to_narrow(text))
    spans: dict[Kind, Iterable[Span]] = {
        "email": (match.span() for match in _EMAIL.finditer(cut.text)),
        "phone": (m.span() for m in _PHONE.finditer(cut.text) if _digits(m[0]) in PHONE_DIGITS),
        "address": _addresses(cut),
        "id": _ids(cut),
        "name": [*names_in(cut), *roster.within(text)],
    }
    return _merged(Found(*span, kind) for kind, some in spans.items() for span in some)


def find_in_corpus(texts: Iterable[str], roster: Roster = NO_ROSTER) -> dict[str, list[Found]]:
    """By text. A name that one of them marks is a name in all."""
    found = {text: find(text, roster) for text in dict.fromkeys(texts)}
    known = names_to_follow(
        text[start:end] for text, own in found.items() for start, end, kind in own if kind == "name"
    )
    return {
        text: _merged([*own, *(Found(*span, "name") for span in known.within(text))])
        for text, own in found.items()
    }


def _addresses(cut: Cut) -> Iterator[Span]:
    """A block's number, with the places before it. A town alone is no one's address."""
    yield from (match.span() for match in _POSTAL_CODE.finditer(cut.text))
    for block in _BLOCK.finditer(cut.text):
        start, at = block.start() if block[1] else None, cut.index(block.start()) - 1
        while at >= 0 and cut.pieces[at].part[0] in ("名詞", "接尾辞", "接頭辞"):
            start = cut.offsets[at] if cut.pieces[at].part[2] == "地名" else start
            at -= 1
        if start is not None:
            yield start, block.end()


def _ids(cut: Cut) -> Iterator[Span]:
    for code in _CODE.finditer(cut.text):
        if _digits(code[0]) >= MIN_ID_DIGITS and not _DATE_OR_RANGE.fullmatch(code[0]):
            unit = cut.pieces[cut.index(code.end()) :][:1]
            is_amount = code[0].isdigit() and any(
                p.counts and p.surface not in "番号" for p in unit
            )
            if not is_amount and not re.fullmatch(r"[0-9]\.", cut.text[: code.start()][-2:]):
                yield code.span()


def _digits(text: str) -> int:
    return sum(map(str.isdigit, text))


def _merged(found: Iterable[Found]) -> list[Found]:
    merged: list[Found] = []
    for each in sorted(found, key=lambda each: each.start):
        if merged and each.start < merged[-1].end + (each.kind == merged[-1].kind):
            merged[-1] = merged[-1]._replace(end=max(merged[-1].end, each.end))
        else:
            merged.append(each)
    return merged


def touched(lengths: Iterable[int], found: Iterable[Found]) -> list[bool]:
    """For each of a text's words, by their lengths, whether it holds some of what was found."""
    marked = {at for start, end, _ in found for at in range(start, end)}
    flags, start = [], 0
    for length in lengths:
        flags.append(not marked.isdisjoint(range(start, start := start + length)))
    return flags
