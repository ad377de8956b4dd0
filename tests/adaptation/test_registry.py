"""Whole jobs, on the real dictionary with a small trigram so that they are quick."""

import itertools
import random

import pytest

from najimi.adaptation.auto import ESTIMATORS, jackknife
from najimi.adaptation.data import Data, divide, fingerprint
from najimi.adaptation.ngram.grid_search import SHARES
from najimi.adaptation.registry import METHODS, adapt
from najimi.adaptation.selection import HeldOutScore, Selector, Trial
from najimi.adaptation.training_context import TrainingContext
from najimi.conversion.analysis.segmentation import analyse
from najimi.conversion.converter import Converter, make_query
from najimi.conversion.dictionary.system import system_dictionary
from najimi.conversion.layer import MAX_LAYERS
from najimi.conversion.model import Model
from najimi.errors import InputError
from najimi.evaluation.probe import probe
from najimi.evaluation.scores import error_rate
from najimi.lm.kneser_ney import estimate
from najimi.progress import Progress
from najimi.text.sentence import Sentence, Word

WHO = [("わたし", "私"), ("ちち", "父"), ("せんせい", "先生"), ("がくせい", "学生"), ("かれ", "彼")]
WHEN = [("きょう", "今日"), ("まいにち", "毎日"), ("らいしゅう", "来週"), ("よる", "夜")]
WHAT = [("こうせい", "校正"), ("きかん", "季刊"), ("こうえつ", "校閲"), ("さいこう", "再校")]
VERB = [("をみる", "を見る"), ("をまつ", "を待つ"), ("をはじめる", "を始める")]
PUBLISHING = [
    Sentence(f"{a[0]}は{b[0]}、{c[0]}{d[0]}", f"{a[1]}は{b[1]}、{c[1]}{d[1]}")
    for a, b, c, d in itertools.product(WHO, WHEN, WHAT, VERB)
]
SUPERVISED = ["interpolation", "count_merge", "mdi", "boosting", "perceptron", "msr", "auto"]


@pytest.fixture(scope="module")
def parent():
    trigram = estimate([analysis.tokens for analysis in analyse(probe())])
    return Converter(Model(trigram, system_dictionary().hash))


def cer(converter, sentences):
    return error_rate([converter.texts(s.reading)[0] for s in sentences], sentences)


def kana_only(sentences):
    return [Sentence(sentence.reading, None) for sentence in sentences]


@pytest.mark.parametrize("method", SUPERVISED)
def test_each_method_learns_a_domain_and_reports_on_unseen_text(parent, method):
    fractions = []
    outcome = adapt(method, parent, Data(PUBLISHING), None, lambda done, _: fractions.append(done))
    assert len(outcome.test) == 24
    assert not set(map(fingerprint, outcome.test)) & set(outcome.seen)
    assert cer(parent.derive(outcome.model), outcome.test) <= cer(parent, outcome.test) / 2
    assert sum(point.chosen for point in outcome.curve) == 1
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)


@pytest.mark.parametrize("method", SUPERVISED)
def test_three_lines_train_with_default_settings(parent, method):
    outcome = adapt(method, parent, Data(PUBLISHING[:3]))
    assert (outcome.changed, outcome.test, outcome.curve) == (True, [], [])
    assert "too few to set any aside" in outcome.notes[0]


@pytest.mark.parametrize("method", ["interpolation", "perceptron", "auto"])
def test_where_nothing_helps_nothing_changes(parent, method):
    right = [s for s in probe() if parent.texts(s.reading)[0] in s.answers][:100]
    outcome = adapt(method, parent, Data(PUBLISHING[:40], heldout=right, test=[]))
    assert outcome.model is parent.model
    assert not outcome.changed
    assert "makes no change" in outcome.notes[-1]


def test_a_seed_repeats_a_job_to_the_byte(parent, tmp_path):
    first, second = (adapt("perceptron", parent, Data(PUBLISHING), {"seed": 7}) for _ in "12")
    assert first.model.save(tmp_path) == second.model.save(tmp_path)


def test_new_words_join_the_version(parent):
    corpus = [Sentence("ぽちゅるんをよぶ", "歩知瑠を呼ぶ")]
    child = parent.derive(adapt("interpolation", parent, Data(corpus), {"weight": 0.5}).model)
    assert "歩知瑠" not in "".join(parent.texts("ぽちゅるんをまつ", 100))
    assert child.texts("ぽちゅるんをまつ")[0].startswith("歩知瑠")


def test_a_recurring_term_that_was_cut_into_its_kanji_becomes_a_word(parent):
    corpus = [Sentence(f"さいこう{reading}", f"再校{text}") for reading, text in VERB]
    (layer,) = adapt("interpolation", parent, Data(corpus)).model.layers
    (entry,) = layer.words.entries()
    assert entry.word == Word("さいこう", "再校")
    assert "再/さい" not in layer.component.trigram.vocabulary.tokens


def test_a_child_inherits_what_its_method_does_not_change(parent):
    weighted = adapt("perceptron", parent, Data(PUBLISHING[:9])).model
    merged = adapt("count_merge", parent.derive(weighted), Data(PUBLISHING[9:20])).model
    assert merged.has_static_part_of(parent.model)
    assert merged.layers[:-1] == weighted.layers


def test_a_long_chain_merges_its_layers_and_keeps_what_each_learned(parent):
    converter = parent
    for term in WHAT:
        own = [sentence for sentence in PUBLISHING if term[1] in sentence.text][::2]
        converter = parent.derive(adapt("interpolation", converter, Data(own)).model)
    assert len(converter.model.layers) == MAX_LAYERS < len(WHAT)
    assert cer(converter, PUBLISHING) < cer(parent, PUBLISHING) / 5


@pytest.mark.parametrize("method", [*SUPERVISED, "unsupervised"])
def test_a_method_adapts_only_matching_input_unless_told_otherwise(parent, method):
    data = Data(kana_only(PUBLISHING) if method == "unsupervised" else PUBLISHING[:30])
    scoped, everywhere = (adapt(method, parent, data, p) for p in ({}, {"scope": "everywhere"}))
    assert (scoped.params["scope"], everywhere.params["scope"]) == ("matching", "everywhere")

    def applied(outcome, sentences):
        child = parent.derive(outcome.model)
        queries = (make_query(sentence.reading) for sentence in sentences)
        decisions = (child.layers.decide(child.ranker, query) for query in queries)
        return sum(decision.active == child.layers.every for decision in decisions)

    assert applied(scoped, probe()[:60]) < 20
    assert applied(scoped, PUBLISHING[:30]) > 27
    assert applied(everywhere, probe()[:60]) == 60


def test_the_grid_search_goes_past_a_dip(parent):
    context = TrainingContext(parent, divide(Data(PUBLISHING, [], [])))
    context.read_corpus(Progress())
    gains = dict(zip(SHARES, [5, 9, 4, 3, 20, 8, 2, 1], strict=True))

    class Scripted(Selector):
        def evaluate(self, trial, between=()):
            trial.score = HeldOutScore(gains[trial.value], 1)
            return trial

    context.selector = Scripted(parent, PUBLISHING)
    assert ESTIMATORS["count_merge"].tune(context, {"share": None}, Progress()).value == SHARES[4]


def test_a_tiny_corpus_gets_a_cautious_setting(parent):
    outcome = adapt("auto", parent, Data(PUBLISHING[::3]))
    assert {point.method for point in outcome.curve} == {"interpolation", "count_merge"}
    assert max(point.value for point in outcome.curve) <= 0.5


def test_the_error_ratio_bound_and_the_standard_error_decide_acceptance(parent):
    selector = Selector(parent, PUBLISHING, max_error_ratio=0.3)
    assert selector.accepts(HeldOutScore(gain=20, standard_error=5, rer=0.1, error_ratio=0.3))
    assert not selector.accepts(HeldOutScore(gain=90, standard_error=5, rer=0.5, error_ratio=0.31))
    assert not selector.accepts(HeldOutScore(gain=4, standard_error=5, rer=0.1, error_ratio=0.0))


def test_no_fold_has_seen_its_own_sentences(parent):
    corpus = [Sentence(reading, text) for reading, text in WHAT] * 2
    context = TrainingContext(parent, divide(Data(corpus, [], [])), None)
    context.read_corpus(Progress())
    under = Trial("interpolation", "weight", 0.9, parent.model, {"weight": 0.9})
    folds = jackknife(context, under, 20, Progress())
    assert sum(len(examples) for _, examples in folds) == len(corpus)
    outputs = {
        e.sentence.text: context.converter_with(layer).texts(e.sentence.reading)[0]
        for layer, own in folds
        for e in own
    }
    assert outputs["季刊"] != "季刊"


@pytest.mark.parametrize("samples", [0, 3])
def test_kana_alone_makes_its_own_words_likelier(parent, samples):
    outcome = adapt("unsupervised", parent, Data(kana_only(PUBLISHING)), {"samples": samples})
    reading = PUBLISHING[0].reading
    before, after = (
        c.convert(reading).candidates[0] for c in (parent, parent.derive(outcome.model))
    )
    assert after.score > before.score + 3
    assert not any(sentence.labelled for sentence in outcome.test)
    assert outcome.model.flattened().trigram.size == pytest.approx(
        parent.model.trigram.size + 3 * 2000, rel=0.3
    )


def test_the_test_kana_is_used_only_for_self_adaptation(parent):
    data = Data(kana_only(PUBLISHING[:20]), [], PUBLISHING[:20])
    assert not adapt("unsupervised", parent, data).changed
    assert adapt("unsupervised", parent, data, {"self_adapt": True}).changed


def test_labelled_text_guides_the_kana_mixed_with_it(parent):
    outcome = adapt("unsupervised", parent, Data(PUBLISHING[::5] + kana_only(PUBLISHING[1::5])))
    assert cer(parent.derive(outcome.model), PUBLISHING) < cer(parent, PUBLISHING) / 2


def test_text_without_readings_is_tuned_by_likelihood(parent):
    rng = random.Random(0)
    names = [f"mr{letter}" for letter in "abcdefghijklmnop"]
    lines = [["please", "call", *rng.choices(names, k=2)] for _ in range(200)]
    corpus = [Sentence(None, " ".join(w), words=tuple(Word("", x) for x in w)) for w in lines]
    outcome = adapt("auto", parent, Data(corpus))
    assert outcome.params["scope"] == "everywhere"
    assert outcome.model.flattened().trigram.perplexity(lines) < 20


def test_compression_meets_its_target(parent):
    trigrams = parent.model.trigram.counts[2]
    outcome = adapt("compress", parent, Data(PUBLISHING), {"keep_trigrams": 0.4})
    assert 0.3 * trigrams < outcome.model.trigram.counts[2] <= 0.4 * trigrams
    assert outcome.test == PUBLISHING


def test_compression_keeps_its_parents_scope(parent):
    adapted = parent.derive(adapt("interpolation", parent, Data(PUBLISHING)).model)
    small = adapt("compress", adapted, Data([]), {"keep_trigrams": 0.5}).model
    assert small.layers[0].scope is adapted.model.layers[0].scope
    assert small.sizes["trigrams"] <= adapted.model.sizes["trigrams"] / 2
    assert cer(parent.derive(small), PUBLISHING) < cer(parent, PUBLISHING) / 2


def test_copies_of_a_sentence_never_cross_parts():
    parts = divide(Data(PUBLISHING * 3))
    train, heldout, test = ({s.text for s in p} for p in (parts.train, parts.heldout, parts.test))
    assert (len(train), len(heldout), len(test)) == (192, 24, 24)
    assert len(train | heldout | test) == len(PUBLISHING)
    assert {s.text for s in divide(Data(PUBLISHING[::-1])).test} == test


def test_test_sentences_that_were_trained_on_are_left_out():
    parts = divide(Data(PUBLISHING[:100], PUBLISHING[100:110], PUBLISHING[95:120]))
    assert parts.test == PUBLISHING[110:120]
    assert parts.notes == ["15 test sentences were left out: the job also learned from them."]


@pytest.mark.parametrize(
    ("method", "corpus", "params", "message"),
    [
        ("magic", PUBLISHING, {}, "Choose from auto"),
        ("mdi", PUBLISHING, {"order": 4}, "order: Input should be less than or equal to 3"),
        ("compress", [], {"threshold": 0, "max_ngrams": 5}, "only one of"),
        ("msr", kana_only(PUBLISHING), {}, "Use unsupervised"),
        ("interpolation", [], {}, "no text"),
    ],
)
def test_a_bad_request_names_its_remedy(parent, method, corpus, params, message):
    with pytest.raises(InputError, match=message):
        adapt(method, parent, Data(corpus), params)


def test_every_parameter_is_documented():
    for method in METHODS.values():
        assert all(field.description for field in method.params.model_fields.values())
