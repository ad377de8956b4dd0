import random
from dataclasses import replace

import pytest

from najimi.conversion.converter import Converter
from najimi.conversion.dictionary.lexicon import CLASSES, Entry
from najimi.conversion.model import Model, Scoring
from najimi.conversion.weights import PAIR, WORD
from najimi.errors import DamagedFileError
from tests.conversion.toy import Toy


@pytest.fixture(scope="module")
def toy():
    return Toy(0)


def scores(converter):
    return [(c.text, c.score) for c in converter.convert("あいうあうい").candidates]


def test_a_saved_model_scores_the_same_with_and_without_cached_tables(toy, tmp_path):
    model = Model.open(toy.model.save(tmp_path))
    model.verify()
    for _ in ("compiled", "mapped"):
        converter = Converter(model, base=toy.converter, cache=tmp_path / "cache")
        assert scores(converter) == scores(toy.converter)
    (cached,) = (tmp_path / "cache").iterdir()
    cached.unlink()
    cached.write_bytes(b"damaged")
    assert scores(Converter(model, base=toy.converter, cache=cached.parent)) == scores(converter)


def test_a_child_with_other_weights_shares_its_parents_trigram_and_tables(toy, tmp_path):
    files = toy.model.save(tmp_path)
    parent = Model.open(files)
    child = replace(parent, weights=parent.weights.plus({WORD: {"亜/あ": 1}}))
    assert child.save(tmp_path).trigram == files.trigram
    assert child.save(tmp_path).parameters != files.parameters
    assert child.base_feature_hash() == parent.base_feature_hash()
    assert replace(parent, scoring=Scoring()).base_feature_hash() != parent.base_feature_hash()


def test_another_dictionary_is_refused(toy):
    with pytest.raises(DamagedFileError, match="built on the dictionary other"):
        Converter(replace(toy.model, dictionary="other"), base=toy.converter)


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda m: m.with_words([Entry("え", "絵", CLASSES, 1, 0)]), "added word"),
        (lambda m: replace(m, weights=m.weights.plus({PAIR: {"alone": 1}})), "pair weight"),
        (lambda m: replace(m, weights=m.weights.plus({"future": {"x": 1}})), "later release"),
        (lambda m: replace(m, scoring=Scoring(trigram_weight=float("nan"))), "out of range"),
    ],
)
def test_verification_names_the_fault(toy, spoil, fault):
    with pytest.raises(DamagedFileError, match=fault):
        spoil(toy.model).verify()


def test_a_damaged_file_gives_a_clear_error_or_a_model_that_converts(toy, tmp_path):
    files, rng, refused = toy.model.save(tmp_path), random.Random(0), 0
    for attempt in range(400):
        part = rng.choice(files._fields)
        content = bytearray(getattr(files, part).read_bytes())
        for _ in range(rng.randint(1, 3)):
            content[rng.randrange(len(content))] = rng.choice([rng.randrange(256), *b"0189-"])
        (path := tmp_path / f"damaged{attempt}").write_bytes(content)
        try:
            model = Model.open(files._replace(**{part: path}))
            model.verify()
            assert Converter(model, base=toy.converter).texts("あいう")
        except DamagedFileError:
            refused += 1
    assert 100 < refused < 400
