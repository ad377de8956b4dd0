"""Training a version again as it was first trained, on another parent: usually a new base."""

from app.service.context import Context
from app.service.errors import ConflictError
from app.service.idempotency import Recorder, unrecorded
from app.service.jobs import training
from app.service.queries import find_version
from app.service.schemas import Input, Job, Name, Training, Version
from app.service.versions import versions
from app.store.tables import AliasRow, JobRow, VersionRow
from najimi.adaptation.correction.method import METHOD as CORRECT


class RetrainRequest(Input):
    parent: Name = "base"
    """The version to start from: an id or an alias."""
    flatten: bool = False
    """Train one version on the corpora of this one and all its ancestors, with its corrections and
    its style. Once that is served, the chain can be deleted."""


def retrain(
    context: Context, name: str, asked: RetrainRequest, record: Recorder = unrecorded
) -> Job:
    if asked.flatten:
        return training.submit(context, _flattened(context, name, asked.parent), record)
    with context.database.read() as session:
        version = find_version(session, name)
        job = session.get(JobRow, version.job_id) if version.job_id else None
    if job is None:
        raise _trained_elsewhere(version.id)
    labels = {"name": version.name, "notes": version.notes}
    request = Training.model_validate(job.request | labels | {"parent": asked.parent})
    if request.rules_of and not _names_something(context, request.rules_of):
        request.rules_of = version.id  # It holds the rules that it was given.
    if request.collection:  # Less any corpus that its job set aside.
        request.corpus_ids = _learned_from(versions.get(context, version.id))
    if request.method == CORRECT.name:  # Those that it took over from deleted versions too.
        own, parent = (context.converters.get(v).model for v in (version.id, version.parent or ""))
        added = [c._asdict() for c in own.corrections if c not in parent.corrections]
        request.params = {"corrections": added or [c._asdict() for c in own.corrections]}
    return training.submit(context, request, record)


def _flattened(context: Context, name: str, parent: str) -> Training:
    version = versions.get(context, name)
    chain = [each for each in (version, *versions.lineage(context, name).ancestors) if each.parent]
    if imported := [each.id for each in chain if not each.job_id]:
        raise _trained_elsewhere(imported[0])
    ids = [corpus_id for each in reversed(chain) for corpus_id in _learned_from(each)]
    labels = version.model_dump(include={"name", "notes"})
    return Training(corpus_ids=ids, parent=parent, rules_of=version.id, **labels)


def _names_something(context: Context, name: str) -> bool:
    with context.database.read() as session:
        return bool(session.get(AliasRow, name) or session.get(VersionRow, name))


def _learned_from(version: Version) -> list[str]:
    return [use.corpus_id for use in version.corpora if use.role == "train" and not use.inherited]


def _trained_elsewhere(version_id: str) -> ConflictError:
    return ConflictError(
        f"{version_id} was not trained here, so its text is not known. Upload its corpus, and "
        "train on that.",
        "trained_elsewhere",
    )
