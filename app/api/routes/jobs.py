"""Jobs, and the methods that they can train with."""

import asyncio
import time
from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.api.routing import Ctx, Id, ModelName, Repeatable, job_location, make_router
from app.service.jobs import jobs, retraining, training
from app.service.schemas import Job, MethodDescription, Page, TrainingRequest

router = make_router("jobs")

POLL_SECONDS = 0.2  # Another machine runs the job, so only the database can tell that it has ended.
_WAIT = Query(ge=0, le=60, description="Reply when the job has ended, or after so many seconds.")


@router.get("/methods", summary="List the adaptation methods and their parameters")
def list_methods() -> Page[MethodDescription]:
    return training.methods()


@router.post("/jobs", summary="Train a new version", status_code=202)
def submit_job(
    context: Ctx, request: TrainingRequest, response: Response, repeatable: Repeatable
) -> Job:
    """A job that succeeds always has a `model_id`, even where the best choice was no change."""
    job = repeatable.once(partial(training.submit, context, request), jobs.get, request)
    response.headers.update(job_location(job))
    return job


@router.post("/models/{id}/retrain", summary="Train a version again", status_code=202)
def retrain(
    context: Ctx,
    id: ModelName,
    response: Response,
    repeatable: Repeatable,
    request: retraining.RetrainRequest | None = None,
) -> Job:
    """With the same corpora, method and parameters, and by default on the present base."""
    make = partial(retraining.retrain, context, id, request or retraining.RetrainRequest())
    job = repeatable.once(make, jobs.get, request)
    response.headers.update(job_location(job))
    return job


@router.get("/jobs", summary="List jobs, newest first")
def list_jobs(context: Ctx, paging: Annotated[jobs.JobPaging, Query()]) -> Page[Job]:
    return jobs.page(context, paging)


@router.get("/jobs/{id}", summary="Read a job's progress or outcome")
async def get_job(context: Ctx, request: Request, id: Id, wait: Annotated[float, _WAIT] = 0) -> Job:
    deadline = time.monotonic() + wait
    while not (job := await run_in_threadpool(jobs.get, context, id)).finished_at:
        left = deadline - time.monotonic()
        if left <= 0 or context.scheduler.is_stopping or await request.is_disconnected():
            break
        await asyncio.sleep(min(left, POLL_SECONDS))
    return job


@router.post("/jobs/{id}/cancel", summary="Cancel a job")
def cancel_job(context: Ctx, id: Id) -> Job:
    """409 if it has already succeeded or failed."""
    return jobs.cancel(context, id)
