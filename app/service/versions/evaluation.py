"""A comparison with its guards and overlap warnings, for jobs, `compare` and the gate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.service import corpora
from app.service.context import Context
from app.service.versions import versions
from app.store.tables import VersionRow
from najimi.adaptation.data import fingerprint
from najimi.conversion.converter import Converter, Mode
from najimi.evaluation.compare import compare
from najimi.evaluation.probe import PROBE_NAME, probe
from najimi.evaluation.report import Comparison, with_guards
from najimi.evaluation.schema import Guard
from najimi.text.sentence import Sentence

# The gate scores every guard while its client waits.
MAX_GUARD_SENTENCES = 5_000


class Contender(NamedTuple):
    """One side of a comparison. It need not be a stored version yet."""

    id: str
    converter: Converter
    seen: set[int]

    @classmethod
    def of(cls, context: Context, version: VersionRow) -> "Contender":
        converter = context.converters.get(version.id)
        return cls(version.id, converter, versions.seen_by(context, version))


@dataclass(frozen=True)
class Contest:
    old: Contender
    new: Contender
    mode: Mode = "lattice"
    progress: Callable[[float, str], None] | None = None

    def run(
        self, context: Context, sentences: Sequence[Sentence], guard_ids: Sequence[str]
    ) -> Comparison:
        report, differences = self._compare(sentences)
        guards = [self._compare(probe()).as_guard(PROBE_NAME)]
        guards += [self._guard(context, corpus_id) for corpus_id in dict.fromkeys(guard_ids)]
        report = with_guards(report, guards)
        report.warnings += self._overlaps(sentences)
        return Comparison(report, differences)

    def _compare(self, sentences: Sequence[Sentence]) -> Comparison:
        converters, names = (self.old.converter, self.new.converter), (self.old.id, self.new.id)
        return compare(*converters, sentences, names=names, mode=self.mode, progress=self.progress)

    def _guard(self, context: Context, corpus_id: str) -> Guard:
        sentences = list(corpora.sentences(context, corpus_id, stop=MAX_GUARD_SENTENCES))
        # Text that the new version learned from cannot show what it does to other text.
        unseen = [sentence for sentence in sentences if fingerprint(sentence) not in self.new.seen]
        name = corpora.get(context, corpus_id).name or corpus_id
        return self._compare(unseen).as_guard(name, corpus_id)

    def _overlaps(self, sentences: Sequence[Sentence]) -> list[str]:
        fingerprints = list(map(fingerprint, sentences))
        return [
            f"{count:,} of the {len(sentences):,} sentences overlap what the {role} version "
            f"({side.id}) or an ancestor was trained or tuned on, so its figures look better "
            "than they will on new text. Compare on text that neither version has seen."
            for role, side in (("old", self.old), ("new", self.new))
            if (count := sum(value in side.seen for value in fingerprints))
        ]


def guards_of(context: Context, version_id: str) -> list[str]:
    uses = versions.get(context, version_id).corpora
    return [use.corpus_id for use in uses if use.role == "guard"]
