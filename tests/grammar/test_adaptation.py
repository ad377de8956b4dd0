import math
from dataclasses import replace

import numpy as np
import pytest

from najimi import DamagedFileError, InputError, grammar
from najimi.grammar.adaptation import N_BEST, expected_events
from najimi.grammar.events import CHILD, CHILD_HEAD
from najimi.lm.arrayfile import ArrayFile, Format
from najimi.progress import Progress
from tests.grammar.toy import treebank, trees

FLAT = treebank(150, seed=2, flat=True)
TEST = trees(treebank(30, seed=6, flat=True))
# The toy treebanks have none of these nouns.
NEW_TEXT = ["課長 が 書類 を 借りる 。", "書類 を 課長 に 送る 。", "課長 が 調べる 。"] * 10


def right(candidate):
    return sum(candidate.parse(tree.words)[0].tree == tree for tree in TEST)


@pytest.mark.parametrize("method", ["count_merge", "interpolation"])
def test_each_method_learns_the_domains_brackets(background, method):
    heldout = treebank(40, seed=7, flat=True)
    result = grammar.adapt(background, FLAT, method=method, heldout=heldout)
    assert right(background) < 0.5 * len(TEST) and right(result.grammar) > 0.9 * len(TEST)
    assert result.trials[0].weight < 0.5
    assert result.summary.startswith(f"Adapted by {method}")
    assert result.summary.endswith("to 100.0%.")


def test_trees_borrowed_for_tuning_are_counted_in_the_end(adapted):
    domain = adapted.grammar.model.samples[-1]
    assert adapted.heldout_sentences == 30
    assert domain.counts[domain.tagged()].sum() == sum(len(tree.words) for tree in trees(FLAT))


def test_trees_that_do_not_help_change_nothing_unless_a_weight_is_given(background):
    heldout = treebank(20, seed=7)
    result = grammar.adapt(background, FLAT, heldout=heldout)
    assert result.grammar is background and not result.changed
    assert result.summary.startswith("No change")
    forced = grammar.adapt(background, FLAT, heldout=heldout, weight=0.01)
    assert forced.changed and forced.trials[0].heldout_f1 < forced.old_heldout_f1


def test_too_few_trees_get_the_papers_weight_and_say_so(background):
    told = []
    result = grammar.adapt(background, FLAT[:5], heldout=FLAT[:5], warn=told.append)
    assert result.trials == [(0, 0.2, None, True)]
    assert "Nothing checked" in result.summary and "held-out trees are also" in told[0]


def test_parses_count_by_their_posteriors():
    ambiguous = grammar.train(["(IP (VB 確認) (PU 。))"] * 6 + ["(IP (N 確認) (PU 。))"] * 3)
    words = ["確認", "。"]
    parses = ambiguous.parse(words, N_BEST)
    total = sum(math.exp(score) for _, score in parses)
    as_verb = sum(math.exp(score) for tree, score in parses if "(VB 確認)" in str(tree)) / total
    events = expected_events(ambiguous, [words], Progress())
    of_word = events.tagged() & (events.rows[:, CHILD_HEAD] == events.words.index("確認"))
    is_verb = events.rows[:, CHILD] == events.symbols.index(("VB", True))
    assert 0.55 < as_verb < 0.8
    assert events.counts[of_word].sum() == pytest.approx(1)
    assert events.counts[of_word & is_verb].sum() == pytest.approx(as_verb, abs=0.01)


def test_self_adaptation_learns_the_texts_words_and_iterations_replace_each_other(background):
    result = grammar.adapt(background, unlabelled=NEW_TEXT, iterations=2)
    assert [(trial.iteration, trial.chosen) for trial in result.trials] == [(1, False), (2, True)]
    _, domain = result.grammar.model.samples
    assert domain.counts[domain.tagged()].sum() == pytest.approx(len(" ".join(NEW_TEXT).split()))
    before, after = (each.parse(NEW_TEXT[0])[0] for each in (background, result.grammar))
    assert after.log_probability > before.log_probability + 10
    assert "(PP (NP (N 課長)) (P が))" in str(after.tree)


def test_iteration_stops_when_heldout_trees_gain_nothing(background):
    result = grammar.adapt(background, FLAT, unlabelled=NEW_TEXT[:3], iterations=5, weight=0.01)
    assert [(trial.iteration, trial.chosen) for trial in result.trials] == [(0, True), (1, False)]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"trees": None}, "nothing to adapt to"),
        ({"trees": []}, "No tree"),
        ({"unlabelled": [" "]}, "No sentence"),
        ({"unlabelled": FLAT}, "holds trees"),
        ({"method": "mdi"}, "count_merge or interpolation"),
        ({"weight": math.nan}, "weight"),
        ({"weight": 1, "method": "interpolation"}, "weight"),
        ({"iterations": 0}, "iterations"),
    ],
)
def test_bad_settings_are_refused(background, options, reason):
    with pytest.raises(InputError, match=reason):
        grammar.adapt(background, **{"trees": FLAT} | options)


def test_a_saved_grammar_parses_alike_and_adapts_again(adapted, tmp_path):
    again = grammar.adapt(adapted.grammar, ["(FRAG (INTJ はい))"], method="interpolation")
    adapted.save(tmp_path / "once")
    grammar.adapt(tmp_path / "once", ["(FRAG (INTJ はい))"], method="interpolation").save(
        tmp_path / "twice"
    )
    loaded = grammar.load(tmp_path / "twice")
    assert str(loaded.parse("はい")[0].tree) == "(FRAG (INTJ はい))"
    assert loaded.parse(NEW_TEXT[0], 5) == again.grammar.parse(NEW_TEXT[0], 5)
    assert loaded.seen == again.grammar.seen


def test_a_damaged_or_newer_file_is_refused(background, tmp_path):
    path = tmp_path / "grammar"
    background.save(path)
    content, rng = path.read_bytes(), np.random.default_rng(1)
    newer = replace(ArrayFile.parse(content, Format("grammar", 1), ""), format=Format("grammar", 2))
    path.write_bytes(b"".join(newer.chunks()))
    with pytest.raises(DamagedFileError, match="format version 2"):
        grammar.load(path)
    flipped = [content[:at] + b"\xfe" + content[at + 1 :] for at in rng.integers(400, size=20)]
    for damaged in (b"", b"(S (N a))", content[:-1], content[:-1] + b"\0", *flipped):
        path.write_bytes(damaged)
        with pytest.raises(DamagedFileError):
            grammar.load(path)
