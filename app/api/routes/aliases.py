"""Aliases and their gate."""

import asyncio
import re
from typing import Annotated, TypeVar

from fastapi import Depends, Header, Query, Response

from app.api.routing import Caller, Ctx, Id, make_router
from app.api.work import Bulk
from app.service.schemas import MAX_COUNT, Page, Paging
from app.service.versions import aliases
from app.service.versions.alias_schemas import (
    Alias,
    AliasEvent,
    ChangedAlias,
    Judgement,
    ListedPin,
    Policy,
    PromotedAlias,
    Promotion,
    Renaming,
    RolledBackAlias,
)

router = make_router("aliases")

AnyAlias = TypeVar("AnyAlias", bound=Alias)
_CONDITION = Header(
    alias="If-Match",
    max_length=200,
    description='The alias\'s `ETag`, such as `"3"`. If it has changed since, the reply is 412.',
)


async def _revisions(if_match: Annotated[str | None, _CONDITION] = None) -> aliases.Revisions:
    if if_match is None:
        return None
    if if_match.strip() == "*":
        return range(1, MAX_COUNT)
    return [int(tag) for tag in re.findall(r"(?<!\w)[0-9]+(?!\w)", if_match)]


IfMatch = Annotated[aliases.Revisions, Depends(_revisions)]


def _tagged(response: Response, alias: AnyAlias) -> AnyAlias:
    response.headers["ETag"] = f'"{alias.revision}"'
    return alias


@router.get("/aliases", summary="List aliases by name")
def list_aliases(context: Ctx, paging: Annotated[Paging, Query()]) -> Page[Alias]:
    return aliases.page(context, paging)


@router.get("/aliases/{name}", summary="Read an alias and its policy")
def get_alias(context: Ctx, name: Id, response: Response) -> Alias:
    """Send its `ETag` back as `If-Match`, to change it only if no one else has."""
    return _tagged(response, aliases.get(context, name))


@router.patch("/aliases/{name}", summary="Rename an alias")
def rename_alias(context: Ctx, name: Id, renaming: Renaming, revisions: IfMatch) -> Alias:
    """Clients that send the old name get a 404 from then on."""
    return aliases.rename(context, name, renaming, revisions)


@router.put("/aliases/{name}", summary="Create an alias, or move it through the gate")
async def promote(
    context: Ctx,
    bulk: Bulk,
    name: Id,
    promotion: Promotion,
    by: Caller,
    revisions: IfMatch,
    response: Response,
) -> PromotedAlias:
    """A refusal is a 409 whose `reasons` each carry the sentences behind them."""
    return _tagged(response, await bulk(aliases.promote, context, name, promotion, by, revisions))


@router.post("/aliases/{name}/check", summary="Ask the gate without moving the alias")
async def check_promotion(context: Ctx, bulk: Bulk, name: Id, promotion: Promotion) -> Judgement:
    return await bulk(aliases.check, context, name, promotion)


@router.put("/aliases/{name}/policy", summary="Replace an alias's policy")
def set_policy(
    context: Ctx, name: Id, policy: Policy, by: Caller, revisions: IfMatch
) -> ChangedAlias:
    """A rule that is left out returns to its default. `dropped_pins` names any pins lost so."""
    return aliases.set_policy(context, name, policy, by, revisions)


@router.patch("/aliases/{name}/policy", summary="Change some rules of an alias's policy")
def change_policy(
    context: Ctx, name: Id, changes: Policy, by: Caller, revisions: IfMatch
) -> ChangedAlias:
    """A rule that is left out stays as it is, and so do the pins."""
    return aliases.set_policy(context, name, changes, by, revisions, keep_others=True)


@router.get("/aliases/{name}/pins", summary="List an alias's pins, oldest first")
def list_pins(context: Ctx, name: Id, paging: Annotated[Paging, Query()]) -> Page[ListedPin]:
    return aliases.pin_page(context, name, paging)


@router.delete("/aliases/{name}/pins/{id}", summary="Remove a pin", status_code=204)
def remove_pin(context: Ctx, name: Id, id: Id, by: Caller) -> None:
    """The served version converts as before, but the gate no longer asks it of later ones."""
    aliases.remove_pin(context, name, id, by)


@router.post("/aliases/{name}/rollback", summary="Undo an alias's last move")
async def roll_back(
    context: Ctx, name: Id, by: Caller, revisions: IfMatch, response: Response
) -> RolledBackAlias:
    """Repeat it to go further back. Versions that have been deleted are passed over."""
    # Not in the routes' threads, which may all be waiting for a stalled blob storage.
    alias = await asyncio.to_thread(aliases.roll_back, context, name, by, revisions)
    return _tagged(response, alias)


@router.get("/aliases/{name}/history", summary="List an alias's changes, newest first")
def list_history(context: Ctx, name: Id, paging: Annotated[Paging, Query()]) -> Page[AliasEvent]:
    return aliases.history(context, name, paging)


@router.delete("/aliases/{name}", summary="Delete an alias and its history", status_code=204)
def delete_alias(context: Ctx, name: Id, revisions: IfMatch) -> None:
    aliases.delete(context, name, revisions)
