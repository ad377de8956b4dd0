"""Jobs, and the methods that they can train with."""

from typing import Annotated

from fastapi import Query, Response

from app.api.routing import Ctx, Id, ModelName, make_router
from app.service.jobs import jobs, retraining, training
from app.service.schemas import Job, MethodDescription, Page, TrainingRequest

router = make_router("jobs")


@router.get("/methods", summary="List the adaptation methods and their parameters")
def list_methods() -> Page[MethodDescription]:
    return training.methods()


@router.post("/jobs", summary="Train a new version", status_code=202)
def submit_job(context: Ctx, request: TrainingRequest, response: Response) -> Job:
    """A job that succeeds always has a `model_id`, even where the best choice was no change."""
    job = training.submit(context, request)
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.post("/models/{id}/retrain", summary="Train a version again", status_code=202)
def retrain(
    context: Ctx,
    id: ModelName,
    response: Response,
    request: retraining.RetrainRequest | None = None,
) -> Job:
    """With the same corpora, method and parameters, and by default on the present base."""
    job = retraining.retrain(context, id, request or retraining.RetrainRequest())
    response.headers["Location"] = f"/v1/jobs/{job.id}"
    return job


@router.get("/jobs", summary="List jobs, newest first")
def list_jobs(context: Ctx, paging: Annotated[jobs.JobPaging, Query()]) -> Page[Job]:
    return jobs.page(context, paging)


@router.get("/jobs/{id}", summary="Read a job's progress or outcome")
def get_job(context: Ctx, id: Id) -> Job:
    return jobs.get(context, id)


@router.post("/jobs/{id}/cancel", summary="Cancel a job")
def cancel_job(context: Ctx, id: Id) -> Job:
    """409 if it has already succeeded or failed."""
    return jobs.cancel(context, id)
