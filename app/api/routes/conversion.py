"""Conversion and rescoring. The reply models only document: nothing is validated on the way out."""

from collections.abc import Iterator
from contextlib import ExitStack
from tempfile import SpooledTemporaryFile
from typing import IO

import orjson
from fastapi import APIRouter, Request, Response
from fastapi.responses import StreamingResponse
from pydantic import ConfigDict

from app.api.routing import DirectRoute
from app.api.work import by_length
from app.service.context import Context
from app.service.conversion import explaining
from app.service.conversion.conversion import (
    BatchRequest,
    ConvertRequest,
    Reply,
    RescoreRequest,
    require_length,
)
from app.service.conversion.input_method import Word
from app.service.schemas import Output
from app.settings import MEGABYTE
from najimi.evaluation.explanation.schema import Explanation

JSON = "application/json"
MAX_REPLY_IN_MEMORY = 8 * MEGABYTE
BYTES_OF_A_CHARACTERS_WORK = 50  # Rescoring so much takes about as long as converting one kana.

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
async def convert(request: Request, body: ConvertRequest) -> Response:
    context: Context = request.app.state.context
    # Handing a short conversion to a thread would take longer than doing it here.
    with context.scheduler.typing():
        if reply := await context.conversions.convert_if_quick(body):
            return _json(reply)
    require_length(context.settings, body.text)
    return await by_length(
        request, len(body.text), lambda: _json(context.conversions.convert(body))
    )


@router.post("/convert/batch", summary="Convert many readings", response_model=Batch)
async def convert_batch(request: Request, body: BatchRequest) -> Response:
    """All are converted by one version, even if the alias moves meanwhile."""
    context: Context = request.app.state.context
    context.conversions.check_batch(body)
    size = sum(map(len, body.texts)) + len(body.texts)
    return await by_length(request, size, lambda: _batch(context, body))


@router.post("/explain", summary="Say why a text ranks where it does", response_model=Explanation)
async def explain(request: Request, body: explaining.ExplainRequest) -> Response:
    """With `expected`, it also says where that text lost, and what would help."""
    context: Context = request.app.state.context
    return await by_length(
        request, len(body.text), lambda: _json(explaining.explain(context, body).model_dump())
    )


@router.post("/rescore", summary="Reorder another system's hypotheses", response_model=Rescored)
async def rescore(request: Request, body: RescoreRequest) -> Response:
    """Words are the version's tokens. A bare surface counts as its likeliest reading."""
    context: Context = request.app.state.context
    size = request.state.bytes_held // BYTES_OF_A_CHARACTERS_WORK
    return await by_length(request, size, lambda: _json(context.conversions.rescore(body)))


def _json(reply: Reply) -> Response:
    return Response(orjson.dumps(reply), media_type=JSON)


def _batch(context: Context, body: BatchRequest) -> Response:
    """Each result is written as it comes: as objects, they would take ten times the room."""
    model, results = context.conversions.convert_batch(body)
    with ExitStack() as stack:
        file = stack.enter_context(
            SpooledTemporaryFile(MAX_REPLY_IN_MEMORY, dir=str(context.scratch_root))
        )
        file.write(b'{"model":%b,"results":[' % orjson.dumps(model))
        for index, result in enumerate(results):
            file.write(b"," * bool(index) + orjson.dumps(result))
        file.write(b"]}")
        size, _ = file.tell(), file.seek(0)
        if size <= MAX_REPLY_IN_MEMORY:
            return Response(file.read(), media_type=JSON)
        chunks = _chunks(file, stack.pop_all())
    return StreamingResponse(chunks, headers={"Content-Length": str(size)}, media_type=JSON)


def _chunks(file: IO[bytes], closing: ExitStack) -> Iterator[bytes]:
    with closing:
        yield from iter(lambda: file.read(MEGABYTE), b"")
