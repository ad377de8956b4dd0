"""Finds the weights and words that put each correction first.

Where the search writes 決済 and the correction has 決裁, the pairs that 決裁 forms with its two
neighbours gain just enough for it to win by a margin, so only like sentences change. The commoner
the word that it must beat is beside a neighbour, as 図る is after を, the less that pair may
gain. What is then still missing comes from a phrase that reaches to the nearest content word,
such as 体温を測り, which is added as a word and so needs all of its reading to match.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from najimi.adaptation.online.update import END, START, lead_of
from najimi.conversion.analysis.segmentation import NEW_WORD_COST
from najimi.conversion.candidate import Candidate
from najimi.conversion.converter import MAX_N_BEST, Converter, make_query
from najimi.conversion.corrections import Correction
from najimi.conversion.dictionary.lexicon import Entry, entries_of
from najimi.conversion.differences import (
    Difference,
    differences,
    from_entry,
    missing_entries,
    part,
    replaced,
    scored,
    spelled,
    tokens_of,
)
from najimi.conversion.layer import Layer
from najimi.conversion.tokens import spell, word_of
from najimi.conversion.weights import PAIR, WORD
from najimi.lm.ngrams import pack
from najimi.lm.trigram import Trigram
from najimi.lm.vocabulary import UNKNOWN
from najimi.text.sentence import Word

MARGIN = 3.0  # So that like sentences, where the call is a little less close, follow.
# A pair's weight, times how often the words that it must beat stand together, stays below this.
MAX_EXPOSURE = 1.5e-5
RARE = 1e-9  # For words that the base has never seen together.
# A particle or an ending says little about meaning, so it cannot rule out an everyday homophone.
EVERYDAY, MAX_BESIDE_PARTICLE = 1e-7, 1.25
NUDGE = 2.0  # For a text that scores best, and that the search prunes all the same.
TRIES = 4  # With pairs, then as many with phrases, and then with the whole text as one word.
MAX_ROUNDS = 3 * TRIES

Feature = tuple[str, str]  # Its kind, and its name.

_CONTENT = re.compile(r"[^\Wぁ-ゖー]")


@dataclass
class Change:
    words: list[Entry]
    weights: Counter[Feature]

    def applied_to(self, layer: Layer) -> Layer:
        by_kind: dict[str, dict[str, float]] = {}
        for (kind, name), weight in self.weights.items():
            by_kind.setdefault(kind, {})[name] = weight
        weights = layer.weights.plus(by_kind)
        return replace(layer, words=layer.words.plus(self.words), weights=weights)


class Target:
    """One correction, with the path by which the search is to write it."""

    def __init__(self, parent: Converter, correction: Correction) -> None:
        folded = parent.folds_numbers
        self.correction = correction
        self._query = make_query(correction.reading, correction.context, folded=folded)
        self._lead = lead_of(correction.context, folded)[-1]
        self._base, self._tries = parent.model.trigram, 0
        self._dictionary = parent.dictionary.lexicon
        self._phrases: dict[int, Entry] = {}  # By key.
        word = Word(self._query.reading, correction.text)
        listed = parent.candidates(self._query, 1 if self.holds_in(parent) else MAX_N_BEST)
        found = next((each for each in listed if each.text == word.surface), None)
        self.candidate = found or spelled(word, folded)
        self.new_words = [] if found else missing_entries(parent.for_input(self._query), word)

    def holds_in(self, converter: Converter) -> bool:
        return converter.texts_for(self._query)[0] == self.correction.text

    def change(self, converter: Converter, layer: Layer) -> Change:
        """What to add to the converter's layer of corrections, for this one to come first."""
        view = converter.for_input(self._query)
        best = view.candidates(self._query, 1)[0]
        self._tries += 1
        if self._tries == 2 * TRIES + 1:
            self._make_phrase(slice(0, len(self.candidate.path)))
        weights: Counter[Feature] = Counter()
        pairs, phrases = layer.weights.named(PAIR), []
        for difference in differences(best, self.candidate):
            right = part(self.candidate, difference.expected)
            mended = scored(view.scorer, self._query.edges, replaced(best, difference.got, right))
            gap = best.score - mended.score
            # Corrections that pull against each other may still hold by smaller margins.
            needed = gap + MARGIN / self._tries if gap >= 0 else NUDGE
            shares = _shared(needed, self._limits(best, difference, pairs))
            weights |= shares
            is_stuck = self._tries == TRIES + 1 or not math.isclose(sum(shares.values()), needed)
            phrases += [self._reach(difference.expected)] if is_stuck else []
        if phrases:  # One a round, since it changes how the words are numbered.
            self._make_phrase(phrases[0])
        return Change(list(self._phrases.values()), weights)

    def _limits(
        self, best: Candidate, difference: Difference, so_far: dict[str, float]
    ) -> dict[Feature, float]:
        """The features that favour the right words here, and the most that each may still gain."""
        right = self._tokens(difference.expected)
        is_whole = len(right) == len(self.candidate.path)  # So no phrase could be any longer.
        phrases = {spell(entry.word) for entry in self._phrases.values()}.intersection(right)
        if phrases and not is_whole:
            return {(WORD, phrase): math.inf for phrase in phrases}
        wrong = [self._lead, *tokens_of(best), END][difference.got.start : difference.got.stop + 2]
        reading = part(self.candidate, difference.expected).reading
        homophones = {(spell(entry.word),) for entry in entries_of(self._dictionary, reading)}
        rivals = {*homophones, tuple(wrong[1:-1])} - {tuple(right)}
        sides = [(wrong[:1], []), *[([], [])] * (len(right) - 1), ([], wrong[-1:])]
        pairs = pairwise([wrong[0], *right, wrong[-1]])
        limits = {}
        for pair, (before, after) in zip(pairs, sides, strict=True):
            most = self._most(pair, [[*before, *rival, *after] for rival in rivals], before + after)
            room = max(most - so_far.get(name := " ".join(pair), 0), 0)
            limits[PAIR, name] = math.inf if is_whole else room
        return limits

    def _most(self, pair: Sequence[str], rivals: list[list[str]], neighbours: list[str]) -> float:
        """The largest weight that is safe for a pair, given the words that it competes with."""
        if any(map(_is_class, pair)):  # Such as all numbers: it has far more rivals than these.
            rivals = [*rivals, list(pair)]
        frequencies = [_frequency(self._base, words) for words in rivals]
        most = MAX_EXPOSURE / (RARE + sum(frequencies))
        in_kanji = sum(
            f for f, words in zip(frequencies, rivals, strict=True) if _has_content(words)
        )
        is_vague = neighbours and not _has_content(neighbours) and _has_content(pair)
        return min(most, MAX_BESIDE_PARTICLE) if is_vague and in_kanji > EVERYDAY else most

    def _reach(self, words: slice) -> slice:
        """These words, and those up to the nearest content word: on the left if there is one."""
        content = [at for at, w in enumerate(self.candidate.words) if _CONTENT.search(w.surface)]
        if before := [at for at in content if at < words.start]:
            return slice(before[-1], words.stop)
        after = [at + 1 for at in content if at >= words.stop]
        return slice(0, min(after, default=len(self.candidate.path)))

    def _make_phrase(self, words: slice) -> None:
        phrase = part(self.candidate, words)
        left, right = int(phrase.path["left"][0]), int(phrase.path["right"][-1])
        entry = Entry(phrase.reading, phrase.text, left, right, NEW_WORD_COST)
        whole = from_entry(entry)
        self._phrases[int(whole.path["key"][0])] = entry
        self.candidate = replaced(self.candidate, words, whole)

    def _tokens(self, words: slice) -> list[str]:
        """A phrase keeps its full-width letters, which other words' tokens do not."""
        keys = self.candidate.path["key"][words].tolist()
        return [
            spell(self._phrases[key].word) if key in self._phrases else token
            for key, token in zip(keys, tokens_of(self.candidate, words), strict=True)
        ]


def together(changes: Iterable[Change]) -> Change:
    """A weight that several corrections ask for is added once."""
    total = Change([], Counter())
    for change in changes:
        total.words += change.words
        total.weights |= change.weights
    return total


def _shared(needed: float, limits: dict[Feature, float]) -> Counter[Feature]:
    """Equal shares, as far as each feature's limit allows."""
    weights: dict[Feature, float] = {}
    for feature in sorted(limits, key=limits.__getitem__):
        weights[feature] = min(limits[feature], needed / (len(limits) - len(weights)))
        needed -= weights[feature]
    return Counter(weights)


def _has_content(tokens: Sequence[str]) -> bool:
    return any(word.reading and _CONTENT.search(word.surface) for word in map(word_of, tokens))


def _is_class(token: str) -> bool:
    return not word_of(token).reading and token not in (START, END)


def _frequency(base: Trigram, tokens: Sequence[str]) -> float:
    """About how often these words stand together, for each word of the base's text."""
    ids = base.vocabulary.ids_of(tokens)
    if (ids == UNKNOWN).any():
        return 0
    following = base.lookup(pack(ids[:-1], ids[1:]), 1).sum()
    return float(base.frequency[0][ids[0]] / base.size * np.exp(following))
