"""Tokens for browsers."""

from fastapi import Request, Response

from app.api import scopes
from app.api.routing import Ctx, make_router
from app.service.auth import tokens
from app.service.auth.tokens import NewToken, Token

router = make_router("users")


@router.post("/tokens", summary="Trade a key for one user's short-lived token", status_code=201)
async def create_token(context: Ctx, request: Request, body: NewToken, response: Response) -> Token:
    """The token only converts, predicts and gives feedback, as that user.

    It dies with the key, and its requests count against the key's limit.
    """
    response.headers["Cache-Control"] = "no-store"
    return tokens.issue(context.keyring, request.scope.get(scopes.KEY), body)
