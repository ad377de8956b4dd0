"""Prediction and reconversion."""

from fastapi import Request

from app.api.routing import Ctx, make_router
from app.api.scopes import as_caller
from app.service.conversion import input_method
from app.service.conversion.input_method import (
    Predictions,
    PredictRequest,
    Reconversion,
    ReconvertRequest,
)

router = make_router("conversion")


@router.post("/predict", summary="Complete a partial reading")
def predict(context: Ctx, request: Request, body: PredictRequest) -> Predictions:
    """From the version, the context and what the user has written before."""
    return input_method.predict(context, as_caller(request.scope, body))


@router.post("/reconvert", summary="Find the reading and the words of a text")
def reconvert(context: Ctx, request: Request, body: ReconvertRequest) -> Reconversion:
    """A word in the user's or the team's dictionary gets the reading that it has there."""
    return input_method.reconvert(context, as_caller(request.scope, body))
