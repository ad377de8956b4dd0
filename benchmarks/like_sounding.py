"""What a version breaks of real short phrases, of the two kinds that a report generates."""

import random
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from benchmarks.common import DEV_SETS, DOMAINS, dev_set, domain_part
from benchmarks.phrases import NOUNS, Converts, Phrase, Typed, cut
from najimi.conversion.analysis.segmentation import analyse
from najimi.conversion.converter import Converter
from najimi.conversion.tokens import word_of
from najimi.evaluation.at_risk import at_risk
from najimi.evaluation.general_text import beginning, rest
from najimi.text.sentence import Sentence, Word

MOST = 2_000  # Of each kind.
GENERAL = 5_000

Kinds = dict[str, list[Typed]]
Count = tuple[int, int]  # The broken ones, and those that were right.


def outside(data: Path, domain: str | None) -> list[Phrase]:
    """The phrases of the development text, without those of the domain that was trained on."""
    return [phrase for source in _sources(domain) for phrase in _cut(data, source)]


def general_phrases(data: Path) -> list[Sentence]:
    """Lone words and short phrases of the four dev sets, whatever they sound like."""
    return [Sentence(phrase.reading, phrase.text) for phrase in _cut(data, None)[:GENERAL]]


def at_risk_in(data: Path, domain: str | None, base: Converter, new: Converter) -> Kinds:
    """Those of them that end in a word at risk, and phrases that go on after one.

    The latter begin and end by the rule that a report's do, since a longer phrase breaks sooner.
    """
    tokens = base.model.trigram.vocabulary.tokens
    risky = {word_of(tokens[index]) for index in at_risk(base, new).tolist()}
    endings = (p for p in outside(data, domain) if p.words[-1] in risky and p.classes[-1] in NOUNS)
    going_on = (
        _typed([*lead, word, *after])
        for source in _sources(domain)
        for words in _words(data, source)
        for at, word in enumerate(words)
        if word in risky and (after := rest(words[at + 1 :]))
        for lead in ([], beginning(words[:at]))
    )
    return {"phrases": sample(going_on), "endings": sample(phrase.bare for phrase in endings)}


def broken(old: Converts, new: Converts, inputs: Sequence[Typed]) -> Count:
    right = [typed for typed in inputs if _is_right(old, typed)]
    return sum(not typed.is_right(new) for typed in right), len(right)


def sample(inputs: Iterable[Typed]) -> list[Typed]:
    distinct = list(dict.fromkeys(inputs))
    return random.Random(0).sample(distinct, min(len(distinct), MOST))


def _typed(words: Sequence[Word]) -> Typed:
    return Typed(*Word.joined(words))


def _sources(domain: str | None) -> list[str | None]:
    return [None, *(other for other in DOMAINS if other != domain)]


def _sentences(data: Path, domain: str | None) -> list[Sentence]:
    if domain:
        return domain_part(data, domain, "heldout")
    return [sentence for name in DEV_SETS for sentence in dev_set(data, name)]


@cache
def _is_right(old: Converts, typed: Typed) -> bool:
    return typed.is_right(old)


@cache
def _cut(data: Path, domain: str | None) -> list[Phrase]:
    return cut(_sentences(data, domain))


@cache
def _words(data: Path, domain: str | None) -> list[Sequence[Word]]:
    return [analysis.words for analysis in analyse(_sentences(data, domain))]
