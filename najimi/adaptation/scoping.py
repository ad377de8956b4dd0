"""Gives a trial its scope: the lowest threshold at which little everyday text breaks."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from najimi.conversion.converter import Converter, make_query
from najimi.conversion.dictionary.lexicon import build_lexicon
from najimi.conversion.hashing import code_points, frozen
from najimi.conversion.layer import Layer, Scope
from najimi.conversion.scope import Detector, evidence
from najimi.conversion.search.decoder import Paths, best_paths, kept
from najimi.conversion.search.evidence import coverage, kana_filter
from najimi.evaluation.at_risk import outranked
from najimi.evaluation.general_text import GeneralText
from najimi.evaluation.scores import Counts, count_errors
from najimi.lm.arrayfile import Array
from najimi.lm.trigram import Trigram
from najimi.text.sentence import Sentence
from najimi.threads import in_threads

THRESHOLDS = (0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.5, 8.0, 12.0, 20.0)
MAX_BROKEN = 0.006  # Of the generated phrases, most of which are aimed at what may break.
# Of the short ones that end in such a word, and of those words alone. A report's figure must stay
# well within the gate.
MAX_ENDINGS_BROKEN = 0.012
# A larger share would count each word that the corpus happens to lack too heavily against an input.
EVIDENCE_SHARE = 0.5
# An input's kana look usual if the corpus covers as much of them as of all but this share of
# held-out sentences. It changes which search goes first, and so the speed.
UNUSUAL_SHARE, UNTUNED_COVERAGE = 0.2, 0.5


class Harm(NamedTuple):
    """What a trial does to everyday text at its threshold."""

    broken_share: float
    errors_per_character: float


class ScopeTuner:
    """`aim` is the corpus's trigram. Where there is none, the first trial's stands in for it."""

    def __init__(self, parent: Converter, readings: Sequence[str], aim: Trigram | None) -> None:
        self._parent, self._aim = parent, aim
        self._kana = frozen(kana_filter(code_points("\n".join(readings))))
        self._plain: dict[str, Paths] = {}
        self._measured: tuple[Trigram, Array] | None = None
        self._usual = UNTUNED_COVERAGE

    def prepare(self, layer: Layer, heldout: Sequence[Sentence]) -> Array:
        """The evidence for the layer in each held-out sentence, and then in each of `general`.

        It depends on the layer's trigram alone, which most of a job's trials share.
        """
        trigram = layer.component.trigram
        self._aim = self._aim or trigram
        if self._measured is None or self._measured[0] is not trigram:
            if heldout:
                covered = [coverage(self._kana, code_points(s.reading or "")) for s in heldout]
                self._usual = float(np.quantile(covered, UNUSUAL_SHARE))
            self._measured = trigram, self._evidence(layer, [*heldout, *self.general])
        return self._measured[1]

    @cached_property
    def general(self) -> list[Sentence]:
        """Generated everyday text that the parent gets right, with the endings last."""
        running, endings = self._general
        return [*running, *endings]

    @cached_property
    def _general(self) -> tuple[list[Sentence], list[Sentence]]:
        base, dictionary = self._parent.base.model.trigram, self._parent.dictionary.lexicon
        text = GeneralText(base, dictionary, "tuning")
        words = outranked(base, self._aim or base, dictionary)
        running = [*text.sentences(), *text.phrases(words)]
        # Lone words are few and break first, so a sample of them would miss what a report finds.
        endings = dict.fromkeys([*text.endings(words), *text.lone_words(words)])
        return self._right_ones(running), self._right_ones(list(endings))

    def _right_ones(self, sentences: Sequence[Sentence]) -> list[Sentence]:
        errors = count_errors(self.parent_outputs(sentences), sentences)
        return [sentence for sentence, wrong in zip(sentences, errors, strict=True) if not wrong]

    def parent_outputs(self, sentences: Sequence[Sentence]) -> list[str]:
        """With only a first pass, it finds the very paths that evidence is measured against."""
        readings = [sentence.reading or "" for sentence in sentences]
        if self._parent.model.layers or self._parent.model.context:
            return in_threads(lambda reading: self._parent.texts(reading)[0], readings)
        return [paths.text for paths in in_threads(self._plain_path, readings)]

    def choose(self, evidences: Array, errors: Counts) -> tuple[Scope, Harm]:
        """From each `general` sentence's evidence, and its errors if the layer applies."""
        running, _ = self._general
        for threshold in THRESHOLDS:
            made = np.split(np.where(evidences > threshold, errors, 0), [len(running)])
            shares = [np.count_nonzero(part) / max(len(part), 1) for part in made]
            if shares[0] <= MAX_BROKEN and shares[1] <= MAX_ENDINGS_BROKEN:
                break
        characters = sum(len(sentence.text or "") for sentence in running)
        return self._scope(threshold), Harm(max(shares), int(made[0].sum()) / max(characters, 1))

    def _scope(self, threshold: float) -> Scope:
        return Scope(threshold, EVIDENCE_SHARE, self._kana, self._usual)

    def _plain_path(self, reading: str) -> Paths:
        if reading not in self._plain:
            self._plain[reading] = kept(best_paths(self._parent.static, make_query(reading), 1))
        return self._plain[reading]

    def _evidence(self, layer: Layer, sentences: Sequence[Sentence]) -> Array:
        parent = self._parent
        detector = Detector(parent.static, layer, self._scope(0), parent.layers.per_nat)
        words = build_lexicon(layer.words.entries())
        mixed = detector.scorer._replace(layer=detector.scorer.layer._replace(words=words))

        def measure(sentence: Sentence) -> float:
            query = make_query(sentence.reading or "")
            paths = (
                self._plain_path(sentence.reading or "").steps,
                best_paths(mixed, query, 1).steps,
            )
            return evidence(detector.weigh(query.edges, path) for path in paths)

        return np.array(in_threads(measure, sentences))
