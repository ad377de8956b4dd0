"""A loss for each of the checker's claims, to show that each can fail."""

from sqlalchemy import delete, update

from app.store.blobs import new_key
from app.store.tables import AliasEventRow, CorpusRow, JobRow
from app.store.user_tables import EventRow, touch
from benchmarks.faults.deployment import Deployment
from benchmarks.faults.history import History
from najimi.lm.arrayfile import digest_of
from tests.service import harness
from tests.service.harness import EXAMPLE


def plant(deployment: Deployment, history: History) -> None:
    """Behind the servers' backs, in the run's own database and blobs."""
    event = [item for item in history.of("feedback") if item.must_exist][-1]
    corpus = next(item for item in history.of("corpus") if item.must_exist)
    job = next(item for item in history.of("job") if item.ending)
    move = history.moves[0]
    with harness.opened(deployment.home, **deployment.urls) as context:
        with context.database.write() as session:
            session.execute(delete(EventRow).filter_by(id=event.id))
            session.execute(update(JobRow).filter_by(id=job.id).values(attempt=JobRow.attempt + 1))
            session.execute(delete(AliasEventRow).filter_by(alias=move.alias, revision=1))
            session.execute(
                update(AliasEventRow).filter_by(revision=move.revision).values(model="")
            )
            touch(session, next(i for i in history.of("visitor") if i.deleted == "yes").content)
            sentences = session.get_one(CorpusRow, corpus.id).blob
        context.blobs.delete(sentences)
        context.blobs.put(new_key("uploads", digest_of(EXAMPLE)), EXAMPLE)
    move.served = move.served or move.model
