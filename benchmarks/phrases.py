"""Short input, as people type it: lone words and phrases cut from real text, and their frames."""

import random
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from benchmarks.common import DEV_SETS, DOMAINS, dev_set, domain_part
from najimi.conversion.analysis.segmentation import analyse
from najimi.text.sentence import Sentence, Word

PARTICLES = ("の", "を", "が", "に", "は", "で", "と", "も", "へ", "から")
ENDINGS = {"bare": "", "full stop": "。", "です": "です", "particle": "について"}
MAX_WORDS = 4
# Mozc's classes of nouns and of independent verbs.
NOUNS, VERBS = range(1841, 1936), range(577, 857)

_CONTENT = re.compile("[一-鿿々ァ-ヶ][一-鿿々ァ-ヶーぁ-ゖ]*")
_KANA = re.compile("[ぁ-ゖー]+")
_CLAUSE = re.compile("[^、。]*[、。]?")


class Converts(Protocol):
    def texts(self, reading: str, *, context: str = "") -> list[str]: ...


class Typed(NamedTuple):
    """One conversion. Unless `is_whole`, it is right if it holds `text`, whatever is around it."""

    reading: str
    text: str
    context: str = ""
    is_whole: bool = True

    def is_right(self, converter: Converts) -> bool:
        written = converter.texts(self.reading, context=self.context)[0]
        return written == self.text if self.is_whole else self.text in written


class Phrase(NamedTuple):
    """Words that begin and end with a content word, and the rest of their sentence."""

    words: tuple[Word, ...]
    classes: tuple[int, ...]
    before: Word
    after: Word

    @property
    def reading(self) -> str:
        return "".join(word.reading for word in self.words)

    @property
    def text(self) -> str:
        return "".join(word.surface for word in self.words)

    @property
    def bare(self) -> Typed:
        return Typed(self.reading, self.text)

    @property
    def is_noun_particle_noun(self) -> bool:
        nouns = all(side in NOUNS for side in self.classes[::2])
        return len(self.words) == 3 and nouns and self.words[1].surface in PARTICLES

    def frames(self) -> dict[tuple[str, str], Typed]:
        """By what stands before it, and what follows it."""
        rest = _CLAUSE.match(self.after.reading)
        endings = ENDINGS | {"sentence": rest[0] if rest else ""}
        if self.classes[-1] not in NOUNS:  # Only its own ending can follow a stem.
            endings = {"sentence": endings["sentence"]}
        starts = {
            "nothing": ("", ""),
            "context": ("", self.before.surface),
            "typed": (self.before.reading, ""),
        }
        return {
            (start, end): Typed(typed + self.reading + ending, self.text, context, False)
            for start, (typed, context) in starts.items()
            for end, ending in endings.items()
        }


def development_text(data: Path, part: str = "heldout") -> list[Sentence]:
    """The development sets and the domains' held-out text; or with "test", only their tests."""
    names = DEV_SETS if part == "heldout" else ()
    gold = [sentence for name in names for sentence in dev_set(data, name)]
    return gold + [sentence for domain in DOMAINS for sentence in domain_part(data, domain, part)]


def cut(sentences: Iterable[Sentence], seed: int = 0) -> list[Phrase]:
    """Every distinct lone noun and phrase of up to four words, shuffled."""
    phrases: dict[tuple[Word, ...], Phrase] = {}
    for analysis in analyse(sentences):
        for phrase in _phrases(analysis.words, analysis.path["left"].tolist()):
            phrases.setdefault(phrase.words, phrase)
    return random.Random(seed).sample(list(phrases.values()), len(phrases))


def by_last_reading(phrases: Iterable[Phrase]) -> dict[str, list[Phrase]]:
    """The phrases that end in the same sound."""
    groups: dict[str, list[Phrase]] = defaultdict(list)
    for phrase in phrases:
        groups[phrase.words[-1].reading].append(phrase)
    return groups


def right_ones(converter: Converts, inputs: Iterable[Typed]) -> list[Typed]:
    return [typed for typed in inputs if typed.is_right(converter)]


def share(count: int, total: int) -> str:
    return f"{count / max(total, 1):.1%} ({count:,} of {total:,})"


def _phrases(words: Sequence[Word], classes: Sequence[int]) -> Iterator[Phrase]:
    is_content = [
        (side in NOUNS or side in VERBS) and bool(_CONTENT.fullmatch(word.surface))
        for word, side in zip(words, classes, strict=False)
    ]
    in_kana = [bool(_KANA.fullmatch(word.reading)) for word in words]
    # A phrase never begins or ends in the middle of a compound.
    is_kanji = [bool(_CONTENT.match(word.surface)) for word in words]
    for first in range(len(is_content)):
        if not is_content[first] or (first and is_kanji[first - 1]):
            continue
        for last in range(first, min(first + MAX_WORDS, len(is_content))):
            if not in_kana[last]:
                break
            is_stem = classes[last] not in NOUNS
            if (
                is_content[last]
                and not any(is_kanji[last + 1 :][:1])
                and (last > first or not is_stem)
            ):
                own = slice(first, last + 1)
                around = Word.joined(words[:first]), Word.joined(words[last + 1 :])
                yield Phrase(tuple(words[own]), tuple(classes[own]), *around)
