"""What the team's own typing shows."""

from typing import Annotated

from fastapi import Query

from app.api.routing import Ctx, Id, make_router
from app.api.work import Bulk
from app.service.schemas import Page
from app.service.usage import quality, suggestions
from app.service.usage.quality import DayQuality, Period
from app.service.usage.suggestions import Suggestion, SuggestionOptions

router = make_router("usage")


@router.get("/quality", summary="See how often the first candidate is confirmed")
async def get_quality(
    context: Ctx, bulk: Bulk, period: Annotated[Period, Query()]
) -> Page[DayQuality]:
    """By version and day, oldest first."""
    return await bulk(quality.by_day, context, period)


@router.get("/suggestions", summary="List what three or more users changed alike")
async def list_suggestions(
    context: Ctx, bulk: Bulk, options: Annotated[SuggestionOptions, Query()]
) -> Page[Suggestion]:
    """The most users first. To accept one, train a version with it: `correct` or `style`."""
    return await bulk(suggestions.listed, context, options)


@router.delete("/suggestions/{id}", summary="Dismiss a suggestion for good", status_code=204)
async def dismiss_suggestion(context: Ctx, bulk: Bulk, id: Id) -> None:
    await bulk(suggestions.dismiss, context, id)
