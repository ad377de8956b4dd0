"""Punctuation, and the width of digits and Latin letters. Each changes one character for one."""

import re
from collections.abc import Callable, Iterator

from najimi.conversion.candidate import Candidate
from najimi.conversion.restyling.edits import Edit
from najimi.conversion.rewriters.width import to_wide
from najimi.text.kana import to_narrow

# In full width, these would no longer work.
_ADDRESS = re.compile(r"(?:https?://|www\.)[!-~]+|[\w.+-]{1,64}@[\w.-]+", re.ASCII)


class Characters:
    def __init__(self, pattern: str, changed: Callable[[str], str]) -> None:
        self.pattern, self._changed = re.compile(pattern), changed

    def edits(self, candidate: Candidate) -> Iterator[Edit]:
        addresses = [found.span() for found in _ADDRESS.finditer(candidate.text)]
        for found in self.pattern.finditer(candidate.text):
            if not any(start <= found.start() < end for start, end in addresses):
                yield Edit(*found.span(), self._changed(found[0]))


def punctuation(marks: str) -> Characters:
    """A comma or a point inside a number or a name in Latin letters is no punctuation."""
    comma, stop = list(marks)
    table = {"、": comma, "，": comma, "。": stop, "．": stop}
    others = "".join(mark for mark in table if mark not in marks)
    latin = "[0-9０-９A-Za-zＡ-Ｚａ-ｚ]"
    return Characters(f"[{others}](?!(?<={latin}[，．]){latin})", table.__getitem__)


def digits(are_full: bool) -> Characters:
    if are_full:
        return Characters("[0-9]+(?:[,.][0-9]+)*", to_wide)
    return Characters("[０-９]+(?:(?:．|，(?=[０-９]{3}))[０-９]+)*", to_narrow)


def latin(are_full: bool) -> Characters:
    return Characters("[A-Za-z]+", to_wide) if are_full else Characters("[Ａ-Ｚａ-ｚ]+", to_narrow)
