"""The cautious part of learning: weights for words and word pairs, which reach new sentences.

Two things add to a weight. A cache model favours whatever the user has written before. A logistic
step, a smooth form of the perceptron's, favours the choice over each rival that came close. Both
scale with a word's reading: a long one seldom turns up by chance, so learning it breaks little.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from najimi.adaptation.online.update import END, Rivalry, Update
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.numbers.classes import NUMBER_TOKENS
from najimi.conversion.tokens import spell

Feature = tuple[str, str]  # Two tokens; for a single word, the first is empty.

MAX_WEIGHT = 20 * COST_PER_NAT
MAX_KANA = 8  # A longer reading is learned no faster.
NUMBER_KANA = 6  # A spelling of numbers is learned like a word this long, but is never cached.
MAX_COUNT = 8  # The cache favours a word no further after this many uses.
MARGIN = 1.25  # The lead over a rival at which a step is half its full size.
MIN_DOUBT = 0.02

# Small steps would never lift a choice from this far behind. Where its reading has enough kana to
# be safe, it is lifted at once. A word that the dictionary lacks needs fewer.
FAR_BEHIND = 3.0
SAFE_KANA, SAFE_KANA_IF_NEW = 5, 3
MAX_RESPELLING = 4  # Words that another spelling of a lifted reading may be cut into.


@dataclass(frozen=True)
class Rates:
    """How fast a profile learns, in units of score; for words, per kana. Zero turns a part off."""

    word_step: float = 0.14
    pair_step: float = 0.3
    word_cache: float = 0.15
    pair_cache: float = 0.05


class Preferences:
    """Weights are whole numbers of cost units, so that adding them up in batches loses nothing."""

    def __init__(self, rates: Rates) -> None:
        self._rates = rates
        self._counts: dict[Feature, int] = {}
        self._doubts: dict[Feature, float] = {}
        self._lifts: dict[str, dict[Feature, float]] = {}  # By the reading that each covers.
        self._unsent: dict[Feature, int] = {}
        self.weights: dict[Feature, int] = {}

    def learn(self, update: Update) -> None:
        if not update.tokens:
            return
        tokens = [update.lead[-1], *update.tokens, END]
        features = dict.fromkeys(_features(tokens))
        self._drop_lifts(update.tokens, features)
        for feature in features:
            self._count(feature)
        new = {spell(entry.word) for entry in update.new_words}
        for rivalry in update.rivalries:
            self._judge(tokens[rivalry.start : rivalry.end + 2], rivalry, new)

    def take_changes(self) -> dict[Feature, int]:
        """What has been added to each weight since the last call."""
        changes, self._unsent = self._unsent, {}
        return changes

    def _count(self, feature: Feature) -> None:
        """The nth use adds 1/n, so the weight grows as the log of the count."""
        count = self._counts.get(feature, 0) + 1
        if count <= MAX_COUNT:
            self._counts[feature] = count
            first, word = feature
            rate = self._rates.pair_cache if first else self._rates.word_cache * _kana(word)
            self._add(feature, rate / count)

    def _judge(self, chosen: Sequence[str], rivalry: Rivalry, new: Collection[str]) -> None:
        difference = _difference(chosen, [chosen[0], *rivalry.rival, chosen[-1]])
        learned = sum(self.weights.get(feature, 0) * n for feature, n in difference.items())
        lead = learned / COST_PER_NAT - rivalry.gap
        doubt = (1 - math.tanh((lead - MARGIN) / 2)) / 2
        if doubt < MIN_DOUBT:
            return
        for feature, count in difference.items():
            self._step(feature, count, doubt)
        if rivalry.gap > FAR_BEHIND and lead < 0 and self._rates.word_step:
            safe = [f for f in _distinctive(chosen[1:-1], new) if difference.get(f, 0) > 0]
            for feature in safe:
                self._lift(feature, -lead / len(safe))

    def _lift(self, feature: Feature, amount: float) -> None:
        lifts = self._lifts.setdefault("".join(map(_reading, feature)), {})
        lifts[feature] = lifts.get(feature, 0) + amount
        self._add(feature, amount)

    def _drop_lifts(self, tokens: Sequence[str], chosen: Collection[Feature]) -> None:
        """Take back a lift when its reading is spelled otherwise.

        No rivalry would: the shared version never proposes the lifted word as a rival.
        """
        readings = list(map(_reading, tokens))
        for start in range(len(tokens)):
            for reading in accumulate(readings[start : start + MAX_RESPELLING]):
                if lifts := self._lifts.get(reading):
                    for feature in [feature for feature in lifts if feature not in chosen]:
                        self._add(feature, -lifts.pop(feature))

    def _step(self, feature: Feature, count: int, doubt: float) -> None:
        """Steps shrink as in AdaGrad, or a word that the user spells both ways would seesaw."""
        first, word = feature
        kana = NUMBER_KANA if word in NUMBER_TOKENS else _kana(word)
        rate = self._rates.pair_step if first else self._rates.word_step * kana
        so_far = self._doubts[feature] = self._doubts.get(feature, 0) + doubt
        self._add(feature, rate * doubt * count / math.sqrt(1 + so_far))

    def _add(self, feature: Feature, amount: float) -> None:
        old = self.weights.get(feature, 0)
        new = max(-MAX_WEIGHT, min(MAX_WEIGHT, old + round(amount * COST_PER_NAT)))
        if new != old:
            self.weights[feature] = new
            self._unsent[feature] = self._unsent.get(feature, 0) + new - old


def _features(tokens: Sequence[str]) -> list[Feature]:
    """The first and last tokens are only neighbours."""
    return [("", token) for token in tokens[1:-1]] + list(pairwise(tokens))


def _difference(chosen: Sequence[str], rival: Sequence[str]) -> dict[Feature, int]:
    counts: dict[Feature, int] = {}
    for sign, tokens in ((1, chosen), (-1, rival)):
        for feature in _features(tokens):
            counts[feature] = counts.get(feature, 0) + sign
    return {feature: count for feature, count in counts.items() if count}


def _distinctive(tokens: Sequence[str], new: Collection[str]) -> list[Feature]:
    """The words that are safe to lift or, failing any, the pairs that are long enough together."""
    words = [t for t in tokens if _kana(t) >= (SAFE_KANA_IF_NEW if t in new else SAFE_KANA)]
    pairs = [pair for pair in pairwise(tokens) if sum(map(_kana, pair)) >= SAFE_KANA]
    return [("", word) for word in words] or pairs


def _reading(token: str) -> str:
    """A class of unknown text has none, and so gets no weight as a word."""
    return token.partition("/")[2]


def _kana(token: str) -> int:
    return min(len(_reading(token)), MAX_KANA)
