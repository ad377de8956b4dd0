"""Dictionaries. The same routes serve each user's and the team's."""

from collections.abc import Awaitable, Callable
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from app.api.routes.users import UserName
from app.api.routing import Ctx, Id, attachment, make_router
from app.api.typed_schema import FILE_TYPE
from app.api.uploads import FILE_BODY, Upload
from app.api.work import Bulk
from app.service.schemas import Page
from app.service.users import dictionaries
from app.service.users.user_schemas import (
    DictionaryOptions,
    Entry,
    EntryPaging,
    ExportOptions,
    Imported,
    NewEntry,
    TeamEntry,
)
from app.store.user_tables import TEAM


async def _user(user: UserName) -> str:
    return user


async def _team() -> str:
    return TEAM


def _routes(prefix: str, whose: str, find_owner: Callable[..., Awaitable[str]]) -> APIRouter:
    routes, found = make_router("dictionaries", prefix), Depends(find_owner)

    @routes.get("", name=f"list_{whose}_entries", summary=f"List {whose} words")
    def page(
        context: Ctx, paging: Annotated[EntryPaging, Query()], owner: str = found
    ) -> Page[Entry]:
        return dictionaries.page(context, owner, paging)

    @routes.delete(
        "/{id}", name=f"delete_{whose}_entry", summary=f"Delete a {whose} word", status_code=204
    )
    def delete(context: Ctx, id: Id, owner: str = found) -> None:
        dictionaries.delete(context, owner, id)

    @routes.post(
        "/import",
        name=f"import_{whose}_dictionary",
        summary=f"Add {whose} words from an input method's file",
        openapi_extra=FILE_BODY,
    )
    async def import_file(
        context: Ctx,
        bulk: Bulk,
        file: Upload,
        query: Annotated[DictionaryOptions, Query()],
        owner: str = found,
    ) -> Imported:
        """Mozc, Microsoft IME, ATOK, Gboard, macOS, SKK or a table, in any usual encoding."""
        return await bulk(
            dictionaries.import_file, context, owner, file.content, file.options(query)
        )

    @routes.get(
        "/export",
        name=f"export_{whose}_dictionary",
        summary=f"Export {whose} words for an input method",
        response_class=Response,
        responses={200: {"content": {FILE_TYPE: {}}}},
    )
    async def export(
        context: Ctx, bulk: Bulk, options: Annotated[ExportOptions, Query()], owner: str = found
    ) -> Response:
        """409, with `rejected`, if the file cannot hold every entry and `partial` is not set."""
        file = await bulk(dictionaries.export, context, owner, options)
        headers = attachment(file.filename) | {"Najimi-Rejected": str(len(file.rejected))}
        return Response(file.data, media_type=FILE_TYPE, headers=headers)

    return routes


additions = make_router("dictionaries")


@additions.post("/users/{user}/dictionary", summary="Add a user word", status_code=201)
def add_user_entry(context: Ctx, user: UserName, body: NewEntry) -> Entry:
    """It works anywhere in a sentence, and verbs and adjectives conjugate."""
    return dictionaries.add(context, user, body)


@additions.post("/dictionary", summary="Add a team word", status_code=201)
async def add_team_entry(context: Ctx, bulk: Bulk, body: NewEntry) -> TeamEntry:
    """It applies to everyone at once. `everyday` lists the everyday conversions that it changed."""
    return await bulk(dictionaries.store_for_team, context, body)


@additions.put("/users/{user}/dictionary/{id}", summary="Change a user word")
def change_user_entry(context: Ctx, user: UserName, id: Id, body: NewEntry) -> Entry:
    return dictionaries.change(context, user, id, body)


@additions.put("/dictionary/{id}", summary="Change a team word")
async def change_team_entry(context: Ctx, bulk: Bulk, id: Id, body: NewEntry) -> TeamEntry:
    return await bulk(dictionaries.store_for_team, context, body, id)


router = APIRouter()
router.include_router(additions)
router.include_router(_routes("/v1/users/{user}/dictionary", "user", _user))
router.include_router(_routes("/v1/dictionary", "team", _team))
