"""The roster of names that are always personal data."""

from typing import Annotated

from fastapi import Query

from app.api.routing import Ctx, make_router
from app.api.uploads import FILE_BODY, HeldUpload
from app.api.work import Bulk
from app.service import roster
from app.service.roster import Roster, RosterOptions

router = make_router("personal data")


@router.get("/roster", summary="Count the roster's names")
def get_roster(context: Ctx) -> Roster:
    return roster.get(context)


@router.put("/roster", summary="Replace the roster of names", openapi_extra=FILE_BODY)
async def put_roster(
    context: Ctx, file: HeldUpload, bulk: Bulk, query: Annotated[RosterOptions, Query()]
) -> Roster:
    """A name on each line, or a CSV or Excel table. No version then volunteers these names."""
    return await bulk(roster.put, context, file.content, file.options(query))


@router.delete("/roster", summary="Delete the roster", status_code=204)
def delete_roster(context: Ctx) -> None:
    roster.delete(context)
