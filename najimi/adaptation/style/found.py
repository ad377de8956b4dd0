"""What the readers of style files give."""

from typing import NamedTuple


class Row(NamedTuple):
    """A pair of spellings or, where `avoid` is a field's name in brackets, that field's value."""

    line: int
    avoid: str
    write: str


class Unapplied(NamedTuple):
    """A rule of the file that is not in the style, and why."""

    line: int
    rule: str
    reason: str
