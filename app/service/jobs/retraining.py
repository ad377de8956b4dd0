"""Training a version again as it was first trained, on another parent: usually a new base."""

from app.service.context import Context
from app.service.errors import ConflictError
from app.service.jobs import training
from app.service.queries import find_version
from app.service.schemas import Input, Job, Name, TrainingRequest
from app.store.tables import JobRow
from najimi.adaptation.correction.method import METHOD as CORRECT


class RetrainRequest(Input):
    parent: Name = "base"
    """The version to start from: an id or an alias."""


def retrain(context: Context, name: str, asked: RetrainRequest) -> Job:
    with context.database.read() as session:
        version = find_version(session, name)
        job = session.get(JobRow, version.job_id) if version.job_id else None
    if job is None:
        raise ConflictError(
            f"{version.id} was not trained here, so its text is not known. Upload its corpus, "
            "and train on that.",
            "trained_elsewhere",
        )
    labels = {"name": version.name, "notes": version.notes}
    request = TrainingRequest.model_validate(job.request | labels | asked.model_dump())
    if request.method == CORRECT.name:  # Those that it took over from deleted versions too.
        own, parent = (context.converters.get(v).model for v in (version.id, version.parent or ""))
        added = [c._asdict() for c in own.corrections if c not in parent.corrections]
        request.params = {"corrections": added or [c._asdict() for c in own.corrections]}
    return training.submit(context, request)
