"""Stored versions: add, read, list, label and delete."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.service import pagination, queries
from app.service.context import Context
from app.service.schemas import CorpusUse, Labels, Lineage, NamePaging, Page, Version
from app.store.tables import AliasRow, CorpusRow, CorpusUseRow, VersionRow, new_id
from najimi.adaptation.correction.method import METHOD as CORRECT
from najimi.conversion.layer import Protection
from najimi.conversion.public_layers import public_of
from najimi.conversion.split_files import SplitFiles
from najimi.evaluation import records
from najimi.export import Evidence, Member
from najimi.text.sentence import Sentence

BLOB_KINDS: dict[Member, str] = {"report": "reports", "test": "tests", "seen": "fingerprints"}
LEARN_NO_TEXT = ("base", "compress", "style", CORRECT.name)


def new_version_id() -> str:
    return new_id("ver")


@contextmanager
def storing(
    context: Context, row: VersionRow, files: SplitFiles, evidence: Evidence
) -> Iterator[Callable[[Session], None]]:
    """Store a version's files. Gives a function that adds its row, in an exclusive transaction."""
    model = files.open()
    row.sizes, row.has_rules = model.sizes, bool(model.rules)
    row.has_style = bool(model.style and model.style.as_json())
    row.protection = public_of(model).protection if model.layers or model.public else None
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


def page(context: Context, paging: NamePaging) -> Page[Version]:
    filters = pagination.matching(VersionRow, paging, "name")
    with context.database.read() as session:
        rows, following = pagination.newest_first(session, VersionRow, paging, *filters)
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


def last_trained(context: Context, version: VersionRow) -> VersionRow | None:
    """The version itself, or the nearest ancestor that learned from text."""
    while version.method in LEARN_NO_TEXT and version.parent:
        version = find(context, version.parent)
    return version if version.parent else None


def _has_weighted_corrections(session: Session, row: VersionRow | None) -> bool:
    """Making any rule makes those of release 0.2.0 again, so no version has both kinds."""
    while row and not row.has_rules:
        if row.method == CORRECT.name:
            return True
        row = session.get(VersionRow, row.parent) if row.parent else None
    return False


def _protection(session: Session, row: VersionRow | None) -> Protection:
    """A row that does not say is limited if it, or an ancestor, has learned from text."""
    while row and not row.protection:
        if row.changed and row.method not in LEARN_NO_TEXT:
            return "limited"
        row = session.get(VersionRow, row.parent) if row.parent else None
    return cast(Protection, row.protection) if row else "full"


def aliases_of(session: Session, version_id: str) -> list[str]:
    return sorted(session.scalars(select(AliasRow.name).where(AliasRow.model == version_id)))


def _base_id(session: Session) -> str:
    return queries.find_alias(session, "base").model


def _describe(session: Session, row: VersionRow) -> Version:
    version = Version.model_validate(row)
    version.on_old_base = bool(row.absent_base) or (row.base or row.id) != _base_id(session)
    version.has_old_corrections = _has_weighted_corrections(session, row)
    version.personal_data_protection = _protection(session, row)
    version.aliases = aliases_of(session, row.id)
    version.corpora = _corpora(session, row)
    return version


def _corpora(session: Session, row: VersionRow) -> list[CorpusUse]:
    """A correction or a style has what it knows from its parent's corpora."""
    uses, trained = _uses(session, row), row
    while trained.method in LEARN_NO_TEXT and trained.parent:
        trained = queries.find_version(session, trained.parent)
    # One that release 0.2.0 corrected is described as that release described it.
    if trained is not row and (row.has_rules or row.has_style):
        learned = (use for use in _uses(session, trained) if use.role in ("train", "unlabelled"))
        uses += (use.model_copy(update={"inherited": True}) for use in learned)
    return uses


def _uses(session: Session, row: VersionRow) -> list[CorpusUse]:
    columns = CorpusUseRow.corpus_id, CorpusRow.name, CorpusUseRow.role
    uses = select(*columns).join(CorpusRow).where(CorpusUseRow.version_id == row.id)
    ordered = uses.order_by(CorpusUseRow.role, CorpusUseRow.corpus_id)
    return list(map(CorpusUse.model_validate, session.execute(ordered)))
