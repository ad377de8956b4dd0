"""Google's CGI API for Japanese Input, so that its clients need only another URL."""

from typing import Annotated

from fastapi import Query, Request
from pydantic import ConfigDict, WithJsonSchema

from app.api.routing import Ctx, make_router
from app.api.scopes import as_caller
from app.service import input_method
from app.service.conversion import Asker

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

    text: str
    """Kana. Commas fix the segments; one at the end asks for a single segment."""
    langpair: str = input_method.LANGUAGE_PAIR
    key: str | None = None
    """An API key, for clients that cannot send a header."""


@router.get("/transliterate", summary="Convert as Google's CGI API does")
def transliterate(
    context: Ctx, request: Request, query: Annotated[Parameters, Query()]
) -> list[Pair]:
    """One pair for each segment: its reading, and its candidates."""
    asker = as_caller(request.scope, query)
    return input_method.transliterate(context, asker, query.text, query.langpair)
