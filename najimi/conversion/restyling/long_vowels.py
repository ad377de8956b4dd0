"""The mark that ends a loanword for an English word in -er, -or, -ar or -y.

As JIS Z 8301 had it, only a word of three sounds or more may lack it, so コピー keeps its own.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from najimi.conversion.candidate import Candidate
from najimi.conversion.dictionary.packed_table import look_up
from najimi.conversion.restyling.edits import Edit
from najimi.conversion.restyling.units import Units
from najimi.text.kana import to_hiragana

MARK = "ー"
MIN_SOUNDS = 3

# Without ア, which has the English ending of engineer and floor, and never the mark.
_LAST_KANA = "[カガサザタダナハバパマヤラワャァキギシジチニヒビピミリィ]"
_SMALL_KANA = re.compile("[ァィゥェォャュョ]")
_ENGLISH = re.compile(r".*([aeo]r|re|y)")


class LongVowels:
    def __init__(self, keeps: bool) -> None:
        self._keeps = keeps
        ending = f"(?!{MARK})" if keeps else f"(?={MARK})"
        self.pattern = re.compile(f"{_LAST_KANA}(?<=[ァ-ー]{{{MIN_SOUNDS}}}){ending}")

    def edits(self, candidate: Candidate) -> Iterator[Edit]:
        text, units = candidate.text, Units(candidate)
        for found in self.pattern.finditer(text):
            start, end, unit = units.at(found.start())
            short = text[start : found.end()]
            if end == found.end() + (not self._keeps) and not unit.is_name and _varies(short):
                yield Edit(start, end, short + MARK * self._keeps)


@lru_cache(maxsize=1 << 12)
def _varies(short: str) -> bool:
    """Whether people write it both with the mark and without."""
    with_mark, without = (look_up("english", to_hiragana(short) + mark) for mark in (MARK, ""))
    is_long = len(_SMALL_KANA.sub("", short)) >= MIN_SOUNDS
    return is_long and any(_ENGLISH.fullmatch(word) for word in without[:1] if word in with_mark)
