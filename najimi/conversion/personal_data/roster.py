"""Names that are known beforehand, and where a text has them."""

from collections.abc import Iterable, Iterator
from unicodedata import normalize

from najimi.conversion.analysis.pieces import pieces_of
from najimi.conversion.personal_data.names import Cut, Span, is_person
from najimi.text.kana import has_kanji, to_narrow, widen_kana

# Shorter names turn up inside other words, as 森 does in 森林 and ゆい in かゆい.
SURE_WITH_KANJI, SURE_IN_KANA = 3, 4


class Roster:
    """It also knows each name's family name and given name, where those can be told."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._by_start: dict[str, set[str]] = {}
        for name in names:
            for part in _parts(to_narrow(normalize("NFC", widen_kana(name)))):
                self._by_start.setdefault(part[:2], set()).add(part)

    def __bool__(self) -> bool:
        return bool(self._by_start)

    def within(self, text: str) -> list[Span]:
        """They may overlap."""
        text = to_narrow(text)
        found = [
            (at, at + len(name))
            for at in range(len(text) if self else 0)
            for start in {text[at], text[at : at + 2]}
            for name in self._by_start.get(start, ())
            if text.startswith(name, at)
        ]
        if not (unsure := {span for span in found if not _is_sure(text[slice(*span)])}):
            return found
        cut = Cut(text)
        return [span for span in found if span not in unsure or all(map(cut.is_boundary, span))]


def names_to_follow(names: Iterable[str]) -> Roster:
    """For names that were found in a corpus, so that they are known where nothing marks them."""

    def is_distinctive(name: str) -> bool:
        first, *others = pieces_of(name)
        return len(name) > 1 and (_is_sure(name) if others else first.is_name)

    return Roster(filter(is_distinctive, set(names)))


def _parts(name: str) -> Iterator[str]:
    if not (words := name.split()):
        return
    yield "".join(words)
    if len(words) == 1 and len(pieces := pieces_of(name)) > 1:
        if is_person(pieces[0]):
            words = [pieces[0].surface, name.removeprefix(pieces[0].surface)]
        elif is_person(pieces[-1]):
            words = [name.removesuffix(pieces[-1].surface), pieces[-1].surface]
    yield from (word for word in words if len(word) > 1)


def _is_sure(name: str) -> bool:
    return len(name) >= (SURE_WITH_KANJI if has_kanji(name) else SURE_IN_KANA)
