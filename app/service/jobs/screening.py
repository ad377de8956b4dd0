"""Checks the corpora that are new to a collection against those that it has been trained on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.service import corpora
from app.service.context import Context
from app.store.tables import CorpusRow
from najimi.adaptation.screening import Contradiction, Screen
from najimi.conversion.converter import Converter

EXAMPLES = 10


@dataclass(frozen=True)
class Screened:
    """By each new corpus's id, the evidence against it, which is empty for a sound one."""

    evidence: dict[str, list[Contradiction]]
    meanwhile: frozenset[str] = frozenset()  # Those that were set aside while the job waited.

    def sound(self, corpus_ids: Sequence[str]) -> list[str]:
        return [
            each for each in corpus_ids if not (self.evidence.get(each) or each in self.meanwhile)
        ]

    def warnings(self) -> Iterator[str]:
        """They quote none of its text, which must not outlive the corpus."""
        for corpus_id, found in self.evidence.items():
            if found:
                yield (
                    f"The corpus {corpus_id} was set aside: it seems to be wrongly converted, "
                    f"since {len(found):,} of its words contradict the rest of the collection. "
                    "Delete it, or set its `set_aside` to false if it is right."
                )

    def record(self, session: Session) -> None:
        """Unless someone has decided meanwhile."""
        for corpus_id, found in self.evidence.items():
            examples = [each._asdict() for each in found[:EXAMPLES]]
            undecided = update(CorpusRow).filter_by(id=corpus_id, set_aside=None)
            session.execute(undecided.values(set_aside=bool(found), contradictions=examples))


def screen(context: Context, collection: str | None, ids: Sequence[str], by: Converter) -> Screened:
    if collection is None:
        return Screened({})
    members = select(CorpusRow.id).filter_by(collection=collection)
    with context.database.read() as session:
        new, aside = (
            frozenset(session.scalars(members.filter_by(set_aside=state))).intersection(ids)
            for state in (None, True)
        )
    old = [each for each in ids if new and each not in new and each not in aside]
    check = Screen((s for each in old for s in corpora.sentences(context, each)), by)
    evidence = {n: check.evidence_against(corpora.sentences(context, n)) for n in sorted(new)}
    return Screened(evidence, aside)
