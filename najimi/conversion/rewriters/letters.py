"""Latin letters by their names: えーあい is AI."""

import re
from collections.abc import Iterator

from najimi.conversion.rewriters.width import to_wide

_NAMES = str.split(
    "えー,えい びー しー でぃー,でー いー えふ じー えいち,えっち あい じぇー,じぇい "
    "けー,けい える えむ えぬ おー ぴー きゅー あーる えす てぃー,てー ゆー "
    "ぶい,ゔい,ゔぃー だぶりゅー,だぶりゅ えっくす わい ぜっと"
)
LETTERS = {name: chr(ord("A") + at) for at, names in enumerate(_NAMES) for name in names.split(",")}
# These are as often parts of words: けいえい is 経営, and only seldom KA.
COMMON_SOUNDS = frozenset({"えい", "あい", "けい", "える", "わい"})

_NAME = re.compile("|".join(sorted(LETTERS, key=len, reverse=True)))
_RUN = re.compile(f"(?:(?:{_NAME.pattern})(?![ぁぃぅぇぉゃゅょー])){{2,}}")


def letters(reading: str) -> list[str]:
    """
    >>> letters("ゆーえすびー")
    ['USB', 'usb', 'ＵＳＢ']
    """
    if not _RUN.fullmatch(reading) or not is_acronym(names := _NAME.findall(reading)):
        return []
    capitals = "".join(LETTERS[name] for name in names)
    return [capitals, capitals.lower(), to_wide(capitals)]


def is_acronym(names: list[str]) -> bool:
    return len(names) > 1 and not COMMON_SOUNDS.issuperset(names)


def runs_of_names(reading: str) -> Iterator[tuple[int, list[str]]]:
    """Where each likely run of letters starts, and their names."""
    for run in _RUN.finditer(reading):
        if is_acronym(names := _NAME.findall(run[0])):
            yield run.start(), names
