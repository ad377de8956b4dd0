"""Google's CGI API for Japanese Input, so that its clients need only another URL."""

import json
from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response
from pydantic import ConfigDict, Field, WithJsonSchema

from app.api.routing import Ctx, make_router
from app.api.scopes import KEY, as_caller
from app.api.work import by_length
from app.service.conversion import input_method
from app.service.conversion.conversion import Asker
from app.service.errors import ForbiddenError
from app.service.schemas import MAX_NAME, Cut, Typed

SCRIPT = "text/javascript"
FUNCTION_NAME = r"^[A-Za-z_$][A-Za-z0-9_$.]{0,199}$"

# Not every tool that reads OpenAPI understands a tuple's `prefixItems`.
_PARTS = {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}]}
Pair = Annotated[
    tuple[str, list[str]],
    WithJsonSchema({"type": "array", "items": _PARTS, "minItems": 2, "maxItems": 2}),
]

router = make_router("existing clients", prefix="")


class Parameters(Asker):
    # Those clients cannot be changed, and some add a parameter to get past caches.
    model_config = ConfigDict(extra="ignore")

    text: Typed
    """Kana. Commas fix the segments; one at the end asks for a single segment."""
    langpair: str = Field(default=input_method.LANGUAGE_PAIR, max_length=MAX_NAME)
    key: Cut | None = None
    """An API key, for clients that cannot send a header."""
    jsonp: str | None = Field(default=None, max_length=200, pattern=FUNCTION_NAME)
    """A function for the reply to call, as a script. It needs a key."""


@router.get(
    "/transliterate",
    summary="Convert as Google's CGI API does",
    response_model=list[Pair],
    responses={200: {"content": {SCRIPT: {}}}},
)
async def transliterate(
    context: Ctx, request: Request, query: Annotated[Parameters, Query()]
) -> list[Pair] | Response:
    """One pair for each segment: its reading, and its candidates."""
    # Any web page may load a script, so only a key in its URL shows that this one is meant to.
    if query.jsonp and KEY not in request.scope:
        raise ForbiddenError(
            "Without a key, `jsonp` would let any web page read the candidates. Make one with "
            "`najimi keys create NAME --scope convert`, and add `key=KEY` to the URL.",
            "key_needed",
        )
    asker = as_caller(request.scope, query)
    work = partial(input_method.transliterate, context, asker, query.text, query.langpair)
    pairs = await by_length(request, len(query.text), work)
    if not query.jsonp:
        return pairs
    # ASCII suits a page in any encoding. `/**/` keeps a caller from choosing the first bytes.
    script = f"/**/{query.jsonp}({json.dumps(pairs)});"
    return Response(script, media_type=SCRIPT, headers={"X-Content-Type-Options": "nosniff"})
