"""Conversion and rescoring. The reply models only document: nothing is validated on the way out."""

from collections.abc import Callable
from typing import TypeVar

import orjson
from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import ConfigDict

from app.api.routing import Ctx, DirectRoute
from app.service.conversion import explaining
from app.service.conversion.conversion import BatchRequest, ConvertRequest, Reply, RescoreRequest
from app.service.conversion.input_method import Word
from app.service.schemas import Output
from najimi.evaluation.explanation.schema import Explanation

Body = TypeVar("Body")

router = APIRouter(prefix="/v1", tags=["conversion"], route_class=DirectRoute)


class Candidate(Output):
    model_config = ConfigDict(json_schema_serialization_defaults_required=False)

    text: str
    score: float
    """A weighted natural log: higher is better."""
    base_score: float
    """The part of `score` that comes from the trigram and the dictionary."""
    words: list[Word]
    correction: bool | None = None
    """Present, and true, only if the candidate corrects a slip. See `typos`."""
    reading: str | None = None
    """Present only in a correction: the reading that was meant."""


class Segment(Output):
    model_config = ConfigDict(json_schema_serialization_defaults_required=False)

    reading: str
    candidates: list[str]
    """The segments' first candidates spell the sentence's first."""
    corrections: dict[str, str] | None = None
    """Present only if some candidates correct a slip: the reading that was meant, for each."""


class Conversion(Output):
    model_config = ConfigDict(json_schema_serialization_defaults_required=False)

    model: str
    """The id of the version that converted."""
    reading: str
    """The input as it was understood."""
    candidates: list[Candidate]
    """Best first, with distinct texts."""
    segments: list[Segment] | None = None
    """Present only when asked for."""


class Batch(Output):
    model: str
    results: list[Conversion]


class RankedHypothesis(Output):
    words: list[str]
    score: float
    """The given score plus `weight` times the version's."""
    index: int
    """Its place in the request."""


class Rescored(Output):
    model: str
    hypotheses: list[RankedHypothesis]


@router.post("/convert", summary="Convert a reading", response_model=Conversion)
async def convert(context: Ctx, body: ConvertRequest) -> Response:
    # Handing a short conversion to a thread would take longer than doing it here.
    if reply := await context.conversions.convert_if_quick(body):
        return _json(reply)
    return await _in_thread(context.conversions.convert, body)


@router.post("/convert/batch", summary="Convert many readings", response_model=Batch)
async def convert_batch(context: Ctx, body: BatchRequest) -> Response:
    """All are converted by one version, even if the alias moves meanwhile."""
    return await _in_thread(context.conversions.convert_batch, body)


@router.post("/explain", summary="Say why a text ranks where it does", response_model=Explanation)
async def explain(context: Ctx, body: explaining.ExplainRequest) -> Response:
    """With `expected`, it also says where that text lost, and what would help."""
    return await _in_thread(lambda asked: explaining.explain(context, asked).model_dump(), body)


@router.post("/rescore", summary="Reorder another system's hypotheses", response_model=Rescored)
async def rescore(context: Ctx, body: RescoreRequest) -> Response:
    """Words are the version's tokens. A bare surface counts as its likeliest reading."""
    return await _in_thread(context.conversions.rescore, body)


async def _in_thread(work: Callable[[Body], Reply], body: Body) -> Response:
    return await run_in_threadpool(lambda: _json(work(body)))


def _json(reply: Reply) -> Response:
    return Response(orjson.dumps(reply), media_type="application/json")
