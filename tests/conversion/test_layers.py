"""Layers, mixed during the search, against the formula and against the static model."""

import random
from dataclasses import replace

import numpy as np
import pytest

from najimi.conversion.added_words import AddedWords
from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import Entry
from najimi.conversion.layer import Layer
from najimi.conversion.model import Model
from najimi.conversion.split_files import SplitFiles
from najimi.conversion.tokens import spell
from najimi.conversion.weights import WORD, Weights
from najimi.errors import DamagedFileError
from najimi.lm.kneser_ney import estimate_stream
from najimi.lm.mixture import Component, by_counts
from najimi.lm.vocabulary import numbered
from tests.conversion.toy import KANA, Toy

ROUNDING = 0.02  # Of one word's score.


def toy_layer(toy, rng, by_history):
    static = toy.model.trigram
    tokens = [t for e in toy.entries if (t := spell(e.word)) in static.vocabulary.ids]
    sentences = [rng.choices(tokens[:6], k=rng.randint(1, 5)) for _ in range(15)]
    own = estimate_stream(*numbered(sentences), others=len(static.vocabulary))
    share = rng.uniform(0.05, 0.95)
    component = by_counts(own, static, 20 * share) if by_history else Component(own, share)
    return Layer(component, weights=Weights().plus({WORD: {tokens[0]: rng.uniform(-1, 1)}}))


@pytest.mark.parametrize("by_history", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_layered_scores_are_the_mixtures_and_the_search_finds_the_best(seed, by_history):
    toy, rng = Toy(seed), random.Random(seed)
    layer = toy_layer(toy, rng, by_history)
    model, weights = toy.model.with_layer(layer), layer.weights.named(WORD)
    converter = toy.converter.derive(model)

    def expected(path):
        tokens = ["<kana>" if e.reading == e.surface else spell(e.word) for e in path]
        change = model.mixture.word_scores([tokens]).sum() - model.trigram.score(tokens)
        learned = sum(weights.get(token, 0) for token in tokens)
        return toy.scores(path)[0] + model.scoring.trigram_weight * change + learned

    for _ in range(5):
        reading, best = "".join(rng.choices(KANA, k=rng.randint(1, 5))), {}
        for path in toy.paths(reading):
            text = "".join(entry.surface for entry in path)
            best[text] = max(best.get(text, -np.inf), expected(path))
        first, slack = converter.convert(reading).candidates[0], ROUNDING * (len(reading) + 1)
        assert first.score == pytest.approx(best[first.text], abs=slack)
        assert first.score == pytest.approx(max(best.values()), abs=slack)


@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize("seed", range(8))
def test_layered_scores_are_close_to_the_static_models(seed, depth):
    """They differ only where the static trigram backs off, since it does so for both parts."""
    toy, rng = Toy(seed), random.Random(seed)
    model = toy.model
    for _ in range(depth):
        model = model.with_layer(toy_layer(toy, rng, by_history=rng.random() < 0.5))
    layered = toy.converter.derive(model)
    static = Converter(model.flattened(), dictionary=toy.converter.dictionary)
    gaps = []
    for _ in range(30):
        reading = "".join(rng.choices(KANA, k=rng.randint(2, 6)))
        scores = {c.text: c for c in static.convert(reading, 20).candidates}
        first = layered.convert(reading).candidates[0]
        gaps.append(abs(first.score - scores[first.text].score) / (len(first.words) + 1))
    assert np.median(gaps) < 0.1
    assert max(gaps) < 0.5


def test_a_layer_travels_inside_the_two_files_or_beside_them(tmp_path):
    toy = Toy(0)
    new = Entry("あいうあい", "新語", 1, 1, 0)
    layer = replace(toy_layer(toy, random.Random(0), True), words=AddedWords().plus([new]))
    model = toy.model.with_layer(layer)
    split = SplitFiles.save(model, tmp_path)
    assert split.static == toy.model.save(tmp_path)
    assert split.joined(tmp_path) == model.save(tmp_path)
    opened = Model.open(split.joined(tmp_path))
    opened.verify()
    converter = Converter(opened, dictionary=toy.converter.dictionary)
    assert converter.texts(new.reading, 5) == toy.converter.derive(model).texts(new.reading, 5)
    assert converter.texts(new.reading) == [new.surface]


def test_a_layer_with_an_impossible_share_is_refused():
    toy = Toy(0)
    layer = toy_layer(toy, random.Random(0), False)
    model = toy.model.with_layer(replace(layer, component=replace(layer.component, share=1.5)))
    with pytest.raises(DamagedFileError, match="shares are out of range"):
        model.verify()
