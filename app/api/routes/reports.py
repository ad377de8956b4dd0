"""Reports, the sentences behind them, and domain analysis."""

from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import Query, Response
from fastapi.responses import StreamingResponse

from app.api.routing import Ctx, ModelName, attachment, job_location, make_router
from app.api.work import Bulk
from app.service.schemas import CompareRequest, Job, Name, Page, ReportRequest
from app.service.usage import confirmed
from app.service.versions import comparisons
from app.service.versions.comparisons import DifferencePaging
from najimi.evaluation import spreadsheet
from najimi.evaluation.domains import MAX_DOMAINS, DomainAnalysis
from najimi.evaluation.schema import Example, Kind, Report

router = make_router("reports")

_OR_A_JOB: dict[int | str, dict[str, Any]] = {
    202: {
        "description": "The corpus is large. Ask again once this job has succeeded.",
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Job"}}},
    }
}


class CsvFile(StreamingResponse):
    media_type = spreadsheet.MEDIA_TYPE


class ComparePaging(CompareRequest, DifferencePaging):
    pass


class CompareFilter(CompareRequest):
    kind: Kind | None = None


@router.get("/models/{id}/report", summary="Read a version's report against its parent")
def get_report(context: Ctx, id: ModelName) -> Report:
    return comparisons.with_parent(context, id).report()


@router.get("/models/{id}/differences", summary="List the test sentences that a version changed")
def list_version_differences(
    context: Ctx, id: ModelName, paging: Annotated[DifferencePaging, Query()]
) -> Page[Example]:
    return comparisons.with_parent(context, id).page(paging)


@router.get(
    "/models/{id}/differences.csv",
    summary="Download the test sentences that a version changed",
    response_class=CsvFile,
)
def download_version_differences(context: Ctx, id: ModelName, kind: Kind | None = None) -> CsvFile:
    return _csv(comparisons.with_parent(context, id).differences(kind))


@router.get(
    "/compare",
    summary="Compare any two versions on a corpus, or on feedback",
    response_model=Report,
    responses=_OR_A_JOB,
)
async def compare(
    context: Ctx, bulk: Bulk, asked: Annotated[ReportRequest, Query()]
) -> Report | Response:
    """On feedback, the report has counts and no sentences."""
    if asked.source:
        return await bulk(confirmed.compare, context, asked)
    request = CompareRequest(**asked.model_dump(exclude={"source"}))
    found = await bulk(comparisons.between, context, request)
    return _accepted(found) if isinstance(found, Job) else await bulk(found.report)


@router.get(
    "/compare/differences",
    summary="List the sentences that two versions convert differently",
    response_model=Page[Example],
    responses=_OR_A_JOB,
)
async def list_differences(
    context: Ctx, bulk: Bulk, request: Annotated[ComparePaging, Query()]
) -> Page[Example] | Response:
    found = await bulk(comparisons.between, context, request)
    return _accepted(found) if isinstance(found, Job) else await bulk(found.page, request)


@router.get(
    "/compare/differences.csv",
    summary="Download the sentences that two versions convert differently",
    response_class=CsvFile,
    responses=_OR_A_JOB,
)
async def download_differences(
    context: Ctx, bulk: Bulk, request: Annotated[CompareFilter, Query()]
) -> Response:
    found = await bulk(comparisons.between, context, request)
    return _accepted(found) if isinstance(found, Job) else _csv(found.differences(request.kind))


@router.get("/domains", summary="Measure how far apart corpora and versions are")
async def analyse_domains(
    context: Ctx,
    bulk: Bulk,
    corpus_id: Annotated[list[Name] | None, Query(max_length=MAX_DOMAINS)] = None,
    model: Annotated[list[Name] | None, Query(max_length=MAX_DOMAINS)] = None,
) -> DomainAnalysis:
    """Repeat `corpus_id` and `model` for each one. With no `model`, the base is used."""
    return await bulk(comparisons.domains, context, corpus_id or [], model or ["base"])


def _accepted(job: Job) -> Response:
    return Response(job.model_dump_json(), 202, job_location(job), "application/json")


def _csv(differences: Iterable[Example]) -> CsvFile:
    content = spreadsheet.write_differences(differences)
    return CsvFile(content, headers=attachment("differences.csv"))
