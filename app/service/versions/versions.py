"""Stored versions: add, read, list, label and delete."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sqlalchemy import delete as delete_rows
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service import pagination, queries
from app.service.context import Context
from app.service.conversion.converters import MODEL_KEYS
from app.service.errors import ConflictError
from app.service.schemas import CorpusUse, Labels, Lineage, Page, Paging, Version
from app.store.tables import AliasRow, ComparisonRow, CorpusUseRow, VersionRow, new_id
from najimi.adaptation.correction.method import METHOD as CORRECT
from najimi.conversion.split_files import SplitFiles
from najimi.evaluation import records
from najimi.export import Evidence, Member
from najimi.text.sentence import Sentence

BLOB_KINDS: dict[Member, str] = {"report": "reports", "test": "tests", "seen": "fingerprints"}


def new_version_id() -> str:
    return new_id("ver")


@contextmanager
def storing(
    context: Context, row: VersionRow, files: SplitFiles, evidence: Evidence
) -> Iterator[Callable[[Session], None]]:
    """Store a version's files. Gives a function that adds its row, in an exclusive transaction."""
    row.sizes = files.open().sizes
    with context.ledger.staging() as staging:
        row.trigram_blob, row.parameters_blob = map(staging.share, files.static)
        own = files.layers, files.rules
        row.layers_blob, row.rules_blob = (staging.share(file) if file else None for file in own)
        with context.scratch() as folder:
            saved = evidence.save(folder)
            # A correction has the same test sentences and fingerprints as the one before it.
            keys = {part: staging.share(file, BLOB_KINDS[part]) for part, file in saved.items()}
        row.report_blob, row.test_blob, row.seen_blob = map(keys.get, BLOB_KINDS)

        def add(session: Session) -> None:
            staging.keep(session)
            session.add(row)
            session.flush()

        yield add


def find(context: Context, name: str) -> VersionRow:
    with context.database.read() as session:
        return queries.find_version(session, name)


def packaged_base_of(context: Context, version: VersionRow) -> str | None:
    """The packaged id of the base that the version was made on."""
    return version.absent_base or find(context, version.base or version.id).packaged_id


def seen_by(context: Context, version: VersionRow) -> set[int]:
    key = version.seen_blob
    return records.read_fingerprints(context.blobs.path(key)) if key else set()


def test_sentences(
    context: Context, version: VersionRow, most: int | None = None
) -> list[Sentence]:
    key = version.test_blob
    return list(records.read_sentences(context.blobs.path(key), stop=most)) if key else []


def get(context: Context, name: str) -> Version:
    with context.database.read() as session:
        return _describe(session, queries.find_version(session, name))


def page(context: Context, paging: Paging) -> Page[Version]:
    with context.database.read() as session:
        rows, following = pagination.newest_first(session, VersionRow, paging)
        return Page(items=[_describe(session, row) for row in rows], next=following)


def lineage(context: Context, name: str) -> Lineage:
    with context.database.read() as session:
        version, ancestors = queries.find_version(session, name), []
        born = select(VersionRow).where(VersionRow.parent == version.id).order_by(VersionRow.id)
        children = [_describe(session, child) for child in session.scalars(born).all()]
        while version.parent:
            version = queries.find_version(session, version.parent)
            ancestors.append(_describe(session, version))
    return Lineage(ancestors=ancestors, children=children)


def label(context: Context, name: str, labels: Labels) -> Version:
    with context.database.write() as session:
        version = queries.find_version(session, name)
        for column, value in labels.model_dump(exclude_unset=True).items():
            setattr(version, column, value)
        return _describe(session, version)


def delete(context: Context, name: str) -> None:
    with context.database.write(exclusive=True) as session:
        version = queries.find_version(session, name)
        _hand_over(session, version)
        queries.refuse_if_needed(version.id, _dependants(session, version.id))
        if version.packaged_id:
            raise ConflictError(
                f"{version.id} is a packaged base, which is kept so that it is installed only once."
            )
        compared = (ComparisonRow.old == version.id) | (ComparisonRow.new == version.id)
        stale = delete_rows(ComparisonRow).where(compared).returning(ComparisonRow.blob)
        comparisons = session.scalars(stale).all()
        session.delete(version)
        own = version.trigram_blob, version.parameters_blob, version.layers_blob
        evidence = version.report_blob, version.test_blob, version.seen_blob
        released = context.ledger.release(
            session, *own, version.rules_blob, *evidence, *comparisons
        )
        in_use = session.execute(MODEL_KEYS).all()
    context.ledger.discard(released)
    tables_of = context.converters.tables_of
    context.converters.forget(version.id, tables_of(own).difference(*map(tables_of, in_use)))


def _hand_over(session: Session, version: VersionRow) -> None:
    """A later correction holds all of an earlier one, so it can take that one's parent."""
    children = session.scalars(select(VersionRow).filter_by(parent=version.id)).all()
    if all(row.method == CORRECT.name for row in (version, *children)):
        for child in children:
            child.parent = version.parent
        session.flush()


def _has_weighted_corrections(session: Session, row: VersionRow | None) -> bool:
    """Making any rule makes those of release 0.2.0 again, so no version has both kinds."""
    while row and not row.rules_blob:
        if row.method == CORRECT.name:
            return True
        row = session.get(VersionRow, row.parent) if row.parent else None
    return False


def _dependants(session: Session, version_id: str) -> dict[str, list[str]]:
    descends = (VersionRow.parent == version_id) | (VersionRow.base == version_id)
    return {
        "aliases": _aliases_of(session, version_id),
        "versions": list(session.scalars(select(VersionRow.id).where(descends))),
        "jobs": [job.id for job in queries.active_jobs_using(session, version_id)],
    }


def _aliases_of(session: Session, version_id: str) -> list[str]:
    return sorted(session.scalars(select(AliasRow.name).where(AliasRow.model == version_id)))


def _base_id(session: Session) -> str:
    return queries.find_alias(session, "base").model


def _describe(session: Session, row: VersionRow) -> Version:
    version = Version.model_validate(row)
    version.on_old_base = bool(row.absent_base) or (row.base or row.id) != _base_id(session)
    version.has_old_corrections = _has_weighted_corrections(session, row)
    version.aliases = _aliases_of(session, row.id)
    uses = select(CorpusUseRow).where(CorpusUseRow.version_id == row.id)
    ordered = uses.order_by(CorpusUseRow.role, CorpusUseRow.corpus_id)
    version.corpora = list(map(CorpusUse.model_validate, session.scalars(ordered)))
    return version
