"""The cautious part of learning: weights for words and word pairs, which reach new sentences.

Two things add to a weight. A cache model favours whatever the user has written before. A logistic
step, a smooth form of the perceptron's, favours the choice over each rival that came close. Both
scale with a word's reading: a long one seldom turns up by chance, so learning it breaks little.
A pair with the start or the end of the input gets no weight: it would apply to half of short input.

Weights are whole numbers of cost units, so that adding them up in batches loses nothing.
"""

import math
from dataclasses import astuple, dataclass, fields
from typing import NamedTuple

import numpy as np

from najimi.adaptation.online.batch import Batch
from najimi.adaptation.online.features import Features, Places
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import SEED, join
from najimi.conversion.weights import NO_WORD
from najimi.jit import Record, inlined, kernel
from najimi.lm.arrayfile import Array

MAX_WEIGHT = 20 * COST_PER_NAT
MAX_COUNT = 8  # The cache favours a word no further after this many uses.
MARGIN = 1.25  # The lead over a rival at which a step is half its full size.
MIN_DOUBT = 0.02

# Small steps would never lift a choice from this far behind. Where its reading has enough kana to
# be safe, it is lifted at once. A word that the dictionary lacks needs fewer.
FAR_BEHIND = 3.0
SAFE_KANA, SAFE_KANA_IF_NEW = 5, 3
MAX_RESPELLING = 4  # Words that another spelling of a lifted reading may be cut into.

# Lifts are chained in buckets, by the reading that each covers. Row 0 is unused, and ends a chain.
BUCKETS = np.uint64(2_048)
_LIFT = np.dtype([("reading", "u8"), ("amount", "f8"), ("feature", "i4"), ("next", "i4")])


@dataclass(frozen=True)
class Rates:
    """How fast a profile learns, in units of score; for words, per kana. Zero turns a part off."""

    word_step: float = 0.25
    pair_step: float = 0.8
    word_cache: float = 0.2
    pair_cache: float = 0.15


_RATES = [(rate.name, "f8") for rate in fields(Rates)]
_FACTS = np.dtype([*_RATES, ("choices", "i8"), ("lifts", "i8"), ("changed", "i8")])


class _State(NamedTuple):
    facts: Array  # One row: the rates, and how many there are of the rest.
    features: Array
    changed: Array
    buckets: Array
    lifts: Array
    leads: Array


class Changes(NamedTuple):
    """What to add to the weights of features, as `WeightTable.add` takes it."""

    firsts: Array
    words: Array
    amounts: Array


class Preferences:
    def __init__(self, rates: Rates) -> None:
        self._facts = np.array([(*astuple(rates), 0, 1, 0)], _FACTS)
        self._features = Features()
        self._buckets, self._lifts = np.zeros(BUCKETS, np.int32), np.zeros(1, _LIFT)

    @property
    def nbytes(self) -> int:
        return self._features.nbytes + self._buckets.nbytes + self._lifts.nbytes

    def learn(self, batch: Batch, leads: Array | None = None) -> Changes:
        """`leads` gets, for each rivalry of an unclassed choice, its lead before it was learned."""
        leads = np.zeros(len(batch.rivalries)) if leads is None else leads
        places = self._features.places_of(batch)
        features = self._features.rows
        self._make_room_for_lifts(batch.rivalries)
        changed = np.empty(len(features), np.int32)
        state = _State(self._facts, features, changed, self._buckets, self._lifts, leads)
        changed = changed[: _learn(state, places, batch.choices, batch.rivalries)]
        rows = features[changed]
        features["sent"][changed], features["is_changed"][changed] = rows["weight"], False
        amounts = (rows["weight"] - rows["sent"]) / COST_PER_NAT
        return Changes(rows["first"].copy(), rows["word"].copy(), amounts)

    def _make_room_for_lifts(self, rivalries: Array) -> None:
        far = rivalries[rivalries["gap"] > FAR_BEHIND]
        most = self._facts["lifts"][0] + (far["end"] - far["start"]).sum()
        if most > len(self._lifts):
            self._lifts = np.concatenate([self._lifts, np.zeros(most, _LIFT)])


@inlined
def _add(state: _State, number: int, amount: float) -> None:
    facts, feature = state.facts[0], state.features[number]
    if feature.is_edge:
        return
    new = max(-MAX_WEIGHT, min(MAX_WEIGHT, feature.weight + round(amount * COST_PER_NAT)))
    if new != feature.weight and not feature.is_changed:
        state.changed[facts.changed], feature.is_changed = number, True
        facts.changed += 1
    feature.weight = new


@inlined
def _size(start: int, end: int) -> int:
    """A span's features: its pairs, and its words but the two neighbours."""
    return 2 * (end - start) - 3


@inlined
def _feature(places: Places, start: int, nth: int) -> int:
    at = start + 1 + nth // 2
    number: int = places.word[at] if nth % 2 else places.pair[at]
    return number


@inlined
def _with_reading(key: np.uint64, places: Places, at: int) -> np.uint64:
    token = places.tokens[places.token[at]]
    for index in range(token.start, token.end):
        key = join(key, np.uint64(places.readings[index]))
    return key


@inlined
def _lift(state: _State, number: int, reading: np.uint64, amount: float) -> None:
    facts, row = state.facts[0], state.buckets[reading % BUCKETS]
    while row and state.lifts[row].feature != number:
        row = state.lifts[row].next
    if not row:
        row, facts.lifts = facts.lifts, facts.lifts + 1
        lift = state.lifts[row]
        lift.reading, lift.feature, lift.next = reading, number, state.buckets[reading % BUCKETS]
        state.buckets[reading % BUCKETS] = row
    state.lifts[row].amount += amount
    _add(state, number, amount)


@inlined
def _drop_lifts(state: _State, reading: np.uint64) -> None:
    """Take back a lift when its reading is spelled otherwise.

    No rivalry would: the shared version never proposes the lifted word as a rival.
    """
    row = state.buckets[reading % BUCKETS]
    while row:
        lift = state.lifts[row]
        is_same = lift.reading == reading
        if is_same and state.features[lift.feature].chosen_at != state.facts[0].choices:
            _add(state, lift.feature, -lift.amount)
            lift.amount = 0.0
        row = lift.next


@inlined
def _count(state: _State, number: int) -> None:
    """The nth use adds 1/n, so the weight grows as the log of the count. A choice is one use."""
    facts, feature = state.facts[0], state.features[number]
    if feature.chosen_at != facts.choices and feature.count < MAX_COUNT:
        feature.count += 1
        rate = facts.pair_cache if feature.first != NO_WORD else facts.word_cache * feature.kana
        _add(state, number, rate / feature.count)
    feature.chosen_at = facts.choices


@inlined
def _step(state: _State, number: int, doubt: float) -> None:
    """Steps shrink as in AdaGrad, or a word that the user spells both ways would seesaw."""
    facts, feature = state.facts[0], state.features[number]
    rate = facts.pair_step if feature.first != NO_WORD else facts.word_step * feature.step_kana
    feature.doubt += doubt
    _add(state, number, rate * doubt * feature.difference / math.sqrt(1 + feature.doubt))


@inlined
def _tally(state: _State, places: Places, start: int, end: int, sign: int) -> None:
    """Add a span to the features' differences."""
    for nth in range(_size(start, end)):
        state.features[_feature(places, start, nth)].difference += sign


@inlined
def _settle(state: _State, places: Places, start: int, end: int, doubt: float) -> None:
    """Step each feature of a span that has a difference, and clear that."""
    for nth in range(_size(start, end)):
        number = _feature(places, start, nth)
        if state.features[number].difference and doubt >= MIN_DOUBT:
            _step(state, number, doubt)
        state.features[number].difference = 0


@inlined
def _kana(places: Places, at: int) -> int:
    return int(places.tokens[places.token[at]].kana)


@inlined
def _is_long_word(places: Places, at: int) -> bool:
    return _kana(places, at) >= (SAFE_KANA_IF_NEW if places.is_new[at] else SAFE_KANA)


@inlined
def _lift_distinctive(state: _State, places: Places, rivalry: Record, amount: float) -> None:
    """Share it among the words that are long enough or, failing any, among such pairs."""
    first, end = rivalry.start + 1, rivalry.end - 1
    has_word = False
    for at in range(first, end):
        has_word |= _is_long_word(places, at)
    sharers = 0
    for is_lifting in (False, True):
        for at in range(first + (not has_word), end):
            number = places.word[at] if has_word else places.pair[at]
            together = _kana(places, at - 1) + _kana(places, at)
            is_long = _is_long_word(places, at) if has_word else together >= SAFE_KANA
            if not is_long or state.features[number].difference <= 0:
                continue
            if is_lifting:
                before = SEED if has_word else _with_reading(SEED, places, at - 1)
                _lift(state, number, _with_reading(before, places, at), amount / sharers)
            else:
                sharers += 1


@inlined
def _weight(state: _State, places: Places, start: int, end: int) -> int:
    total = 0
    for nth in range(_size(start, end)):
        total += state.features[_feature(places, start, nth)].weight
    return total


@inlined
def _lead(state: _State, places: Places, rivalry: Record) -> float:
    learned = _weight(state, places, rivalry.start, rivalry.end)
    learned -= _weight(state, places, rivalry.rival_start, rivalry.rival_end)
    lead: float = learned / COST_PER_NAT - rivalry.gap
    return lead


@inlined
def _judge(state: _State, places: Places, rivalry: Record) -> None:
    lead = _lead(state, places, rivalry)
    _tally(state, places, rivalry.start, rivalry.end, 1)
    _tally(state, places, rivalry.rival_start, rivalry.rival_end, -1)
    if rivalry.gap > FAR_BEHIND and lead < 0 and state.facts[0].word_step:
        _lift_distinctive(state, places, rivalry, -lead)
    doubt = (1 - math.tanh((lead - MARGIN) / 2)) / 2
    for start, end in ((rivalry.start, rivalry.end), (rivalry.rival_start, rivalry.rival_end)):
        _settle(state, places, start, end, doubt)


@kernel
def _learn(state: _State, places: Places, choices: Array, rivalries: Array) -> int:
    """Gives the number of features that it has listed in `state.changed`."""
    facts, rivalries_start = state.facts[0], 0
    facts.changed = 0
    for choice in choices:
        if choice.end - choice.start == 2:
            continue  # It did not align, and has no words.
        facts.choices += 1
        if choice.is_unclassed:
            for index in range(rivalries_start, choice.rivalries_end):
                state.leads[index] = _lead(state, places, rivalries[index])
        size = _size(choice.start, choice.end)
        for nth in range(size):
            _count(state, _feature(places, choice.start, nth))
        for start in range(choice.start + 1, choice.end - 1):
            reading = SEED
            for at in range(start, min(start + MAX_RESPELLING, choice.end - 1)):
                reading = _with_reading(reading, places, at)
                _drop_lifts(state, reading)
        for index in range(rivalries_start, choice.rivalries_end):
            _judge(state, places, rivalries[index])
        rivalries_start = choice.rivalries_end
    return int(facts.changed)
