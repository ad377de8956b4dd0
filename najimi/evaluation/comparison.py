"""A whole report: two systems on the test sentences, on the probe, and on any guard corpora."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass
from typing import NamedTuple

from najimi.conversion.converter import Converter, Mode
from najimi.evaluation.everyday import side_effects
from najimi.evaluation.lone_words import lone_word_warnings
from najimi.evaluation.paired import compare
from najimi.evaluation.probe import PROBE_NAME, probe
from najimi.evaluation.report import Comparison, with_everyday, with_guards
from najimi.evaluation.schema import Guard
from najimi.evaluation.scores import fingerprint
from najimi.progress import Listener, Progress
from najimi.text.sentence import Sentence

GUARDS_WORK = 1_000  # Everyday text takes about as long as this many test sentences.


class System(NamedTuple):
    """One side of a comparison.

    `seen` has the fingerprints of all that it learned from, and `base` names what it was made on.
    """

    id: str
    converter: Converter
    seen: Set[int] = frozenset()
    base: str | None = None


class GuardCorpus(NamedTuple):
    name: str
    corpus_id: str | None
    sentences: Sequence[Sentence]


@dataclass(frozen=True)
class Evaluation:
    old: System
    new: System
    mode: Mode = "lattice"
    progress: Listener | None = None

    def run(self, sentences: Sequence[Sentence], guards: Iterable[GuardCorpus] = ()) -> Comparison:
        testing, guarding = Progress(self.progress).split(len(sentences) + 1, GUARDS_WORK)
        report, differences = self._compare(sentences, testing)
        guarding(0, "Checking everyday text")
        on_probe = self._compare(probe())
        report = with_guards(report, [on_probe.as_guard(PROBE_NAME), *map(self.guard, guards)])
        same_base = self.old.base == self.new.base
        effects = side_effects(
            self.old.converter, self.new.converter, on_probe, self.mode, same_base
        )
        report = with_everyday(report, *effects)
        report.warnings += self._overlaps(sentences)
        report.warnings += lone_word_warnings(self.old.converter, self.new.converter)
        return Comparison(report, differences)

    def guard(self, corpus: GuardCorpus) -> Guard:
        # Text that the new version learned from cannot show what it does to other text.
        unseen = [s for s in corpus.sentences if fingerprint(s) not in self.new.seen]
        return self._compare(unseen).as_guard(corpus.name, corpus.corpus_id)

    def _compare(
        self, sentences: Sequence[Sentence], progress: Listener | None = None
    ) -> Comparison:
        converters, names = (self.old.converter, self.new.converter), (self.old.id, self.new.id)
        return compare(*converters, sentences, names=names, mode=self.mode, progress=progress)

    def _overlaps(self, sentences: Sequence[Sentence]) -> list[str]:
        fingerprints = list(map(fingerprint, sentences))
        return [
            f"{count:,} of the {len(sentences):,} sentences overlap what the {role} version "
            f"({side.id}) or an ancestor was trained or tuned on, so its figures look better "
            "than they will on new text. Compare on text that neither version has seen."
            for role, side in (("old", self.old), ("new", self.new))
            if (count := sum(value in side.seen for value in fingerprints))
        ]
