"""What a key may do, and tokens for browsers."""

from fastapi import Request, Response

from app.api import scopes
from app.api.routing import Caller, Ctx, make_router
from app.service.auth import tokens
from app.service.auth.keys import Rights, rights_of
from app.service.auth.tokens import NewToken, Token

router = make_router("users")


@router.get("/key", summary="Read what this request's key may do")
async def get_rights(key: Caller) -> Rights:
    """Any key may ask. On a server without keys, everything is allowed."""
    return rights_of(key)


@router.post("/tokens", summary="Trade a key for one user's short-lived token", status_code=201)
async def create_token(context: Ctx, request: Request, body: NewToken, response: Response) -> Token:
    """The token only converts, predicts and gives feedback, as that user.

    It dies with the key, and its requests count against the key's limit.
    """
    response.headers["Cache-Control"] = "no-store"
    return tokens.issue(context.keyring, request.scope.get(scopes.KEY), body)
