"""Aliases and their gate."""

import asyncio
from typing import Annotated

from fastapi import Query

from app.api.routing import Caller, Ctx, Id, make_router
from app.api.work import Bulk
from app.service.schemas import Page, Paging
from app.service.versions import aliases
from app.service.versions.alias_schemas import (
    Alias,
    AliasEvent,
    Judgement,
    ListedPin,
    Policy,
    PromotedAlias,
    Promotion,
)

router = make_router("aliases")


@router.get("/aliases", summary="List aliases by name")
def list_aliases(context: Ctx, paging: Annotated[Paging, Query()]) -> Page[Alias]:
    return aliases.page(context, paging)


@router.get("/aliases/{name}", summary="Read an alias and its policy")
def get_alias(context: Ctx, name: Id) -> Alias:
    return aliases.get(context, name)


@router.put("/aliases/{name}", summary="Create an alias, or move it through the gate")
async def promote(
    context: Ctx, bulk: Bulk, name: Id, promotion: Promotion, by: Caller
) -> PromotedAlias:
    """A refusal is a 409 whose `reasons` each carry the sentences behind them."""
    return await bulk(aliases.promote, context, name, promotion, by)


@router.post("/aliases/{name}/check", summary="Ask the gate without moving the alias")
async def check_promotion(context: Ctx, bulk: Bulk, name: Id, promotion: Promotion) -> Judgement:
    return await bulk(aliases.check, context, name, promotion)


@router.put("/aliases/{name}/policy", summary="Replace an alias's policy")
def set_policy(context: Ctx, name: Id, policy: Policy, by: Caller) -> Alias:
    """A rule that is left out returns to its default."""
    return aliases.set_policy(context, name, policy, by)


@router.patch("/aliases/{name}/policy", summary="Change some rules of an alias's policy")
def change_policy(context: Ctx, name: Id, changes: Policy, by: Caller) -> Alias:
    """A rule that is left out stays as it is, and so do the pins."""
    return aliases.set_policy(context, name, changes, by, keep_others=True)


@router.get("/aliases/{name}/pins", summary="List an alias's pins, oldest first")
def list_pins(context: Ctx, name: Id, paging: Annotated[Paging, Query()]) -> Page[ListedPin]:
    return aliases.pin_page(context, name, paging)


@router.delete("/aliases/{name}/pins/{id}", summary="Remove a pin", status_code=204)
def remove_pin(context: Ctx, name: Id, id: Id, by: Caller) -> None:
    """The served version converts as before, but the gate no longer asks it of later ones."""
    aliases.remove_pin(context, name, id, by)


@router.post("/aliases/{name}/rollback", summary="Undo an alias's last move")
async def roll_back(context: Ctx, name: Id, by: Caller) -> Alias:
    """Repeat it to go further back. Versions that have been deleted are passed over."""
    # Not in the routes' threads, which may all be waiting for a stalled blob storage.
    return await asyncio.to_thread(aliases.roll_back, context, name, by)


@router.get("/aliases/{name}/history", summary="List an alias's changes, newest first")
def list_history(context: Ctx, name: Id, paging: Annotated[Paging, Query()]) -> Page[AliasEvent]:
    return aliases.history(context, name, paging)


@router.delete("/aliases/{name}", summary="Delete an alias and its history", status_code=204)
def delete_alias(context: Ctx, name: Id) -> None:
    aliases.delete(context, name)
