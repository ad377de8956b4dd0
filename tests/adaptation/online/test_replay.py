"""The kernels that replay a log, against plain Python that says the same slowly."""

import math
import random
from collections import Counter
from itertools import accumulate, pairwise

import pytest

from najimi.adaptation.online import Rates, phrases, preferences
from najimi.adaptation.online.batch import BatchBuilder
from najimi.adaptation.online.features import MAX_KANA, MIN_STEP_KANA, NUMBER_KANA
from najimi.adaptation.online.update import END, START, Rivalry, Update
from najimi.conversion.dictionary.lexicon import NOUN, Entry
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import string_keys
from najimi.conversion.tokens import spell, word_of

READINGS = "あ", "いう", "あいう", "えおか", "いうえおか", "あいうえおかきくけこ"
TOKENS = [f"{surface}/{reading}" for surface in "甲乙丙" for reading in READINGS]
TOKENS += ["<number>", "<latin>", "の/の"]


def random_update(rng):
    tokens, rivalries = rng.choices(TOKENS, k=rng.randrange(7)), []
    for _ in range(rng.randrange(4) if tokens else 0):
        start, end = sorted(rng.sample(range(len(tokens) + 1), 2))
        rival = rng.choices(TOKENS, k=rng.randint(1, 3))
        rivalries.append(Rivalry(start, end, rival, round(rng.uniform(-6, 9), 2)))
    words = list(map(word_of, tokens))
    new = [Entry(*word, NOUN, NOUN, 0) for word in words if word.reading and rng.random() < 0.2]
    reading, text = ("".join(word[side] for word in words) + "ん" for side in (0, 1))
    return Update(reading, text, [rng.choice([START, *TOKENS])], tokens, new, rivalries)


def in_batches(updates, rng):
    cuts = [0, *sorted(rng.sample(range(1, len(updates)), 8)), len(updates)]
    for start, end in pairwise(cuts):
        builder = BatchBuilder()
        for update in updates[start:end]:
            builder.add(update)
        yield builder.build()


def reading_of(token):
    return token.partition("/")[2]


def kana(token):
    return min(len(reading_of(token)), MAX_KANA)


def features(span):
    return Counter([("", token) for token in span[1:-1]] + list(pairwise(span)))


class SlowPreferences:
    def __init__(self, rates):
        self.rates, self.dropped = rates, 0
        self.weights, self.counts, self.doubts, self.lifts = (Counter() for _ in range(4))

    def add(self, feature, amount):
        if START in feature or END in feature:
            return
        weight, most = self.weights[feature] + round(amount * COST_PER_NAT), preferences.MAX_WEIGHT
        self.weights[feature] = max(-most, min(most, weight))

    def learn(self, update):
        span, rates = [update.lead[-1], *update.tokens, END], self.rates
        chosen, readings = features(span), list(map(reading_of, update.tokens))
        for first, word in chosen if update.tokens else ():
            self.counts[first, word] += 1
            if (count := self.counts[first, word]) <= preferences.MAX_COUNT:
                rate = rates.pair_cache if first else rates.word_cache * kana(word)
                self.add((first, word), rate / count)
        written = {r for at in range(len(readings)) for r in accumulate(readings[at : at + 4])}
        for feature in set(self.lifts) - set(chosen):
            if "".join(map(reading_of, feature)) in written:
                self.add(feature, -self.lifts.pop(feature))
                self.dropped += 1
        new = {spell(entry.word) for entry in update.new_words}
        for start, end, rival, gap in update.rivalries:
            self.judge(span[start : end + 2], rival, gap, new)

    def judge(self, span, rival, gap, new):
        difference, rates = features(span), self.rates
        difference.subtract(features([span[0], *rival, span[-1]]))
        lead = sum(self.weights[f] * n for f, n in difference.items()) / COST_PER_NAT - gap
        if gap > preferences.FAR_BEHIND and lead < 0 and rates.word_step:
            words = [("", t) for t in span[1:-1] if kana(t) >= (3 if t in new else 5)]
            pairs = [pair for pair in pairwise(span[1:-1]) if sum(map(kana, pair)) >= 5]
            safe = [feature for feature in words or pairs if difference[feature] > 0]
            for feature in safe:
                self.lifts[feature] += -lead / len(safe)
                self.add(feature, -lead / len(safe))
        doubt = (1 - math.tanh((lead - preferences.MARGIN) / 2)) / 2
        for (first, word), count in difference.items():
            if count and doubt >= preferences.MIN_DOUBT:
                length = NUMBER_KANA if word == "<number>" else kana(word)
                length = length and max(length, MIN_STEP_KANA)
                rate = rates.pair_step if first else rates.word_step * length
                self.doubts[first, word] += doubt
                self.add(
                    (first, word), rate * doubt * count / math.sqrt(1 + self.doubts[first, word])
                )


def key(token):
    return int(string_keys([token])[0]) if token else 0


@pytest.mark.parametrize("rates", [Rates(), Rates(3, 3, 1, 1), Rates(word_step=0)])
def test_weights_are_the_same_however_the_log_is_divided(rates):
    rng = random.Random(1)
    updates = [random_update(rng) for _ in range(400)]
    slow, fast, sent = SlowPreferences(rates), preferences.Preferences(rates), Counter()
    for update in updates:
        slow.learn(update)
    for batch in in_batches(updates, rng):
        for first, word, amount in zip(*(a.tolist() for a in fast.learn(batch)), strict=True):
            sent[first, word] += round(amount * COST_PER_NAT)
    assert sent == Counter({tuple(map(key, f)): weight for f, weight in slow.weights.items()})
    assert bool(slow.dropped) == bool(rates.word_step)


def test_a_phrase_is_worth_its_decayed_uses_and_more_in_its_last_context():
    rng = random.Random(2)
    updates = [random_update(rng) for _ in range(200)]
    fast, worth, last = phrases.Phrases(), Counter(), {}
    for batch in in_batches(updates, rng):
        fast.learn(batch)
        fast.starting_with("あい", START)
    for age, update in zip(range(len(updates))[::-1], updates, strict=True):
        used = {word_of(b): a for a, b in pairwise([update.lead[-1], *update.tokens])}
        used[update.reading, update.text] = update.lead[-1]
        worth.update(dict.fromkeys(used, 0.5 ** (age / phrases.HALF_LIFE)))
        last |= used
    for after in (START, "の/の"):
        expected = {
            phrase: amount * (phrases.SAME_CONTEXT if last[phrase] == after else 1)
            for phrase, amount in worth.items()
            if phrase[0].startswith("あい") and len(phrase[0]) <= phrases.MAX_PHRASE
        }
        assert len(expected) > 20
        assert fast.starting_with("あい", after) == pytest.approx(expected)
