"""What training on a growing collection relies on."""

import random
from dataclasses import replace

import numpy as np
import pytest

from najimi.adaptation.data import Data, divide
from najimi.adaptation.screening import Screen
from najimi.adaptation.selection import HeldOutScore, Incumbent, Selector, Trial
from najimi.conversion.analysis.readings import with_reading
from najimi.text.sentence import Sentence
from tests.office_text import sentences, wrongly_converted
from tests.service.harness import EXAMPLE


def labelled(texts):
    return [with_reading(Sentence(None, text)) for text in texts]


@pytest.mark.parametrize("seed", range(3))
def test_a_sentence_keeps_its_part_as_the_text_grows(seed):
    text, known = labelled(sentences(0, 600)), {}
    random.Random(seed).shuffle(text)
    for size in (60, 61, 200, 600):
        parts = divide(Data(text[:size], grows=True))
        for name in ("train", "heldout", "test"):
            assert all(known.setdefault(s.text, name) == name for s in getattr(parts, name))
    assert 40 < len(parts.test) < 80
    assert 40 < len(parts.heldout) < 80


def trial(method, value, gains):
    gains = np.array(gains)
    score = HeldOutScore(gains.sum(), np.linalg.norm(gains), gains=gains)
    return Trial(method, "share", value, None, {}, score=score)


@pytest.mark.parametrize(("more", "winner"), [(0, 0.3), (3, 0.3), (12, 0.7)])
@pytest.mark.parametrize("method", ["count_merge", "interpolation"])
def test_the_served_settings_stay_unless_others_are_clearly_better(base, method, more, winner):
    served = Incumbent.of("auto", {"chosen": "count_merge", "settings": {"share": 0.3}})
    selector = Selector(base, labelled(sentences(0, 40)), incumbent=served)
    same = trial("count_merge", 0.3, [1] * 20 + [0] * 20)
    other = trial(method, 0.7, [1] * (20 + more) + [0] * (20 - more))
    assert selector.better(same, other).value == selector.better(other, same).value == winner


def test_wrong_conversions_are_told_from_more_text_and_from_new_subjects(base):
    screen, more = Screen(labelled(sentences(0, 300)), base), labelled(sentences(300, 340))
    wrong = [replace(each, text=wrongly_converted(each.text)) for each in more]
    assert ("資料", "飼料") in screen.evidence_against(wrong)
    assert screen.evidence_against(more) == []
    assert screen.evidence_against(labelled(EXAMPLE.read_text().split())) == []
    assert Screen(more, base).evidence_against(wrong) == []
