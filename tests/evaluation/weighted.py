"""Corrections as release 0.2.0 made them: a weight on the right word before the end of input."""

from dataclasses import replace

from najimi.conversion.corrections import Correction
from najimi.conversion.layer import Layer
from najimi.conversion.weights import PAIR
from najimi.lm.kneser_ney import estimate
from najimi.lm.mixture import Component

APPROVAL = "りんぎしょのけっさい", "稟議書の決裁", "決裁/けっさい"
PROVISIONAL = "わたしのかてい", "私の仮定", "仮定/かてい"


def corrected_by_weights(parent, reading, text, token, weight=6):
    (layer,) = parent.model.layers or [Layer(Component(estimate([[token]])))]
    weights = layer.weights.plus({PAIR: {f"{token} </s>": weight}})
    corrections = *layer.corrections, Correction(reading, text)
    layer = replace(layer, weights=weights, corrections=corrections)
    return parent.derive(replace(parent.model, layers=(layer,)))
