"""Scores numbers by their value.

The dev sets spell a number in kana only where their text has it in kanji, so a strict score counts
each 4月 against a base.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from najimi.conversion.numbers.numerals import kanji, parse_number
from najimi.evaluation.scores import count_errors, fold
from najimi.text.sentence import Sentence

_NUMBER = re.compile("[0-9]+(?:,[0-9]{3})*(?:[万億兆][0-9]*)*")
_UNITS = str.maketrans({"万": "まん", "億": "おく", "兆": "ちょう", ",": ""})


def in_kanji(text: str) -> str:
    """4月1日の25万円 becomes 四月一日の二十五万円."""

    def spelled(number: re.Match[str]) -> str:
        value = parse_number(number[0].translate(_UNITS))
        return number[0] if value is None else kanji(value)

    return _NUMBER.sub(spelled, fold(text))


def by_value(sentence: Sentence) -> Sentence:
    others = tuple(map(in_kanji, sentence.also_accepted))
    return replace(sentence, text=in_kanji(sentence.text or ""), also_accepted=others)


def errors_by_value(outputs: Sequence[str], sentences: Sequence[Sentence]) -> np.ndarray:
    return count_errors(list(map(in_kanji, outputs)), list(map(by_value, sentences)))
