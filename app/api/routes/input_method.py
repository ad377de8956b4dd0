"""Prediction and reconversion."""

from functools import partial

from fastapi import Request

from app.api.routing import Ctx, make_router
from app.api.scopes import as_caller
from app.api.work import by_length
from app.service.conversion import input_method
from app.service.conversion.input_method import (
    Predictions,
    PredictRequest,
    Reconversion,
    ReconvertRequest,
)

router = make_router("conversion")


@router.post("/predict", summary="Complete a partial reading")
async def predict(context: Ctx, request: Request, body: PredictRequest) -> Predictions:
    """From the version, the context and what the user has written before."""
    work = partial(input_method.predict, context, as_caller(request.scope, body))
    return await by_length(request, len(body.text), work)


@router.post("/reconvert", summary="Find the reading and the words of a text")
async def reconvert(context: Ctx, request: Request, body: ReconvertRequest) -> Reconversion:
    """A word in the user's or the team's dictionary gets the reading that it has there."""
    work = partial(input_method.reconvert, context, as_caller(request.scope, body))
    return await by_length(request, len(body.text), work)
