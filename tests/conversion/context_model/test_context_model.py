import math
import random
from dataclasses import replace

import numpy as np
import pytest

from najimi.conversion.context_model.model import WORD, ContextModel
from najimi.conversion.context_model.scoring import FEATURE_NAMES, Around
from najimi.conversion.context_model.vectors import ROLES
from najimi.conversion.converter import Converter, make_query
from najimi.conversion.dictionary.system import COST_PER_NAT
from najimi.conversion.hashing import string_keys
from najimi.conversion.input_method.choices import Choice
from najimi.conversion.input_method.composition import Options, compose
from najimi.conversion.left_context import edges_after
from najimi.conversion.model import FORMAT, Model
from najimi.conversion.paths import edges_between
from najimi.conversion.reranking.context_stage import features_of, word_costs, words_around
from najimi.conversion.reranking.ranker import POOL
from najimi.conversion.search.costs import STEP
from najimi.conversion.search.decoder import best_paths
from najimi.conversion.search.nbest import PATH
from najimi.errors import DamagedFileError
from najimi.lm.arrayfile import ArrayFile
from tests.conversion.toy import KANA, Toy, searched


def random_context_model(tokens, rng):
    words = np.zeros(len(tokens), WORD)
    words["key"], words["scales"] = string_keys(tokens), rng.uniform(0.02, 0.1, (len(words), ROLES))
    words["bias"], words["log_frequency"] = rng.normal(size=(2, len(words)))
    words["is_content"][3:] = rng.integers(2, size=len(words) - 3)
    vectors = rng.integers(-7, 8, (len(words), ROLES, 12), np.int8)
    return ContextModel(words, vectors, rng.uniform(0, 1, len(FEATURE_NAMES)))


@pytest.fixture(scope="module")
def toy():
    return Toy(3)


@pytest.fixture(scope="module")
def converter(toy):
    tokens = toy.model.trigram.vocabulary.tokens
    context = random_context_model(tokens, np.random.default_rng(0))
    return Converter(
        replace(toy.model, context=context), base=None, dictionary=toy.converter.dictionary
    )


def slow_features(model, keys):
    known = {key: row for row, key in enumerate(model.words["key"].tolist())}
    rows = [known.get(key, 0) for key in keys]
    vectors = model.vectors * model.words["scales"][:, :, None]
    sums = dict.fromkeys(FEATURE_NAMES, 0.0)
    for at, row in enumerate(rows):
        if row in (1, 2):
            continue
        places = [min(max(at + offset, 0), len(rows) - 1) for offset in (-2, -1, 1, 2)]
        near = sum(vectors[rows[place], 2 + k] for k, place in enumerate(places))
        members = [
            vectors[other, 1]
            for reach in (4, 14)
            for place, other in enumerate(rows)
            if 0 < abs(place - at) <= reach and model.words["is_content"][other]
        ]
        bag = sum(vectors[row, 0] @ member for member in members) / math.sqrt(2 + len(members))
        fit = vectors[row, 0] @ near + bag + model.words["bias"][row]
        kind = "content" if model.words["is_content"][row] else "other"
        added = {f"{kind}_fit": fit, f"{kind}_misfit": -math.log1p(math.exp(-fit)), "words": 1}
        added |= {"unknown_words": row == 0, "log_frequency": model.words["log_frequency"][row]}
        added |= {"content_words": 1, "content_bag": bag} if kind == "content" else {}
        for name, value in added.items():
            sums[name] += value
    return np.array(list(sums.values()))


@pytest.mark.parametrize("length", [0, 1, 5, 40, 300])
def test_the_kernel_agrees_with_plain_python(converter, length):
    model, rng = converter.model.context, np.random.default_rng(length)
    choices = np.append(model.words["key"][3:], string_keys(["未知/みち"]))
    start, end = model.words["key"][1:3]
    before, after = np.append(start, rng.choice(choices, 6)), np.append(rng.choice(choices, 2), end)
    steps, found = np.zeros(length + 3, STEP), np.zeros(2, PATH)
    steps["key"], found["end"] = rng.choice(choices, len(steps)), [length, length + 3]
    around = Around(*(np.frombuffer(keys.tobytes(), np.uint64) for keys in (before, after)))
    paths = np.split(steps["key"], [length])
    expected = [slow_features(model, np.concatenate([before, p, after]).tolist()) for p in paths]
    expected -= slow_features(model, before.tolist())
    assert features_of(model.tables, around, steps, found) == pytest.approx(expected, abs=0.01)


def readings(count):
    rng = random.Random(0)
    return ["".join(rng.choices(KANA, k=rng.randint(3, 30))) for _ in range(count)]


def test_a_score_is_the_first_passs_and_the_weighted_features(toy, converter):
    model, changed = converter.model.context, 0
    edges = model.words["key"][1:3].tolist()
    for reading in readings(20):
        first_pass = {c.text: c for c in toy.converter.convert(reading, 100).candidates}
        found = converter.convert(reading, 10).candidates
        assert [c.score for c in found] == sorted((c.score for c in found), reverse=True)
        changed += found[0].text != next(iter(first_pass))
        for candidate in found:
            keys = [edges[0], *candidate.path["key"].tolist(), edges[1]]
            own, plain = slow_features(model, keys) @ model.weights, first_pass[candidate.text]
            assert candidate.score == pytest.approx(plain.score + own, abs=0.01)
            assert candidate.base_score == pytest.approx(plain.base_score + own, abs=0.01)
    assert changed > 5


@pytest.mark.parametrize("context", ["", "亜と井"])
def test_the_words_costs_add_up_to_what_the_score_gets(converter, context):
    for reading in readings(10):
        query = make_query(reading, context)
        (best,) = searched(converter, query, 1)
        plain = next(c for c in searched(converter, query, 100, fast=True) if c.text == best.text)
        costs = word_costs(converter.model.context.tables, words_around(query.edges), best.path)
        assert len(costs) == len(best.path)
        assert costs.sum() == round((plain.score - best.score) * COST_PER_NAT)


def test_the_first_candidate_does_not_depend_on_n_best(converter):
    for reading in readings(40):
        lists = [converter.texts(reading, n) for n in (1, 2, POOL, POOL + 1, 100)]
        assert len({texts[0] for texts in lists}) == 1
        assert len(set(lists[-1])) == len(lists[-1])


@pytest.mark.parametrize(
    "options",
    [Options(), Options(mode="rescore"), Options(segments=8), Options(fixed=[Choice(1, 2, "井")])],
)
def test_fast_converts_as_a_model_without_a_context_model(toy, converter, options):
    def composed(converter, fast):
        found = (compose(converter, r, options._replace(fast=fast)) for r in readings(5))
        return [([(c.text, c.score) for c in f.candidates], f.segments) for f in found]

    assert composed(converter, True) == composed(toy.converter, False)
    assert composed(converter, False) != composed(toy.converter, False)


def test_a_fast_query_skips_it_in_either_mode(toy, converter):
    for reading in readings(10):
        for mode in ("lattice", "rescore"):
            expected = toy.converter.texts(reading, 5, mode=mode)
            assert converter.texts(reading, 5, mode=mode, fast=True) == expected


def test_a_stretch_is_scored_among_the_words_of_its_sentence(converter):
    query = make_query("あいう" * 8)
    path = best_paths(converter.scorer, query, 1).steps
    around = words_around(edges_between(query.edges, path[:5], path[6:]))
    keys = [*query.edges.lead["key"], *path["key"], *query.edges.tail["key"]]
    assert (list(around.before), list(around.after)) == (keys[:6], keys[7 : 7 + 16])


def test_the_left_context_reaches_into_earlier_sentences():
    before = words_around(edges_after("猫が来た。\n犬も")).before
    tokens = ["<s>", "猫/ねこ", "が/が", "来/き", "た/た", "。/。", "<s>", "犬/いぬ", "も/も"]
    assert list(before) == list(string_keys(tokens))


def test_it_is_saved_with_the_parameters_and_only_then_raises_their_format(
    toy, converter, tmp_path
):
    files = converter.model.save(tmp_path)
    (model := Model.open(files)).verify()
    opened = Converter(model, base=toy.converter)
    assert all(opened.texts(r, 3) == converter.texts(r, 3) for r in readings(10))
    saved = files, toy.model.save(tmp_path)
    assert [ArrayFile.open(f.parameters, FORMAT).format.version for f in saved] == [3, 1]


def with_field(words, name, value):
    words = words.copy()
    words[name] = value
    return words


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda c: {"vectors": c.vectors[1:]}, "do not line up"),
        (lambda c: {"vectors": c.vectors.astype(np.int16)}, "do not line up"),
        (lambda c: {"weights": c.weights[1:]}, "do not line up"),
        (lambda c: {"weights": c.weights * np.nan}, "out of range"),
        (lambda c: {"words": with_field(c.words, "scales", np.inf)}, "out of range"),
        (lambda c: {"words": with_field(c.words, "key", 7)}, "malformed"),
    ],
)
def test_verification_names_the_fault(converter, spoil, fault):
    context = converter.model.context
    with pytest.raises(DamagedFileError, match=fault):
        replace(converter.model, context=replace(context, **spoil(context))).verify()
