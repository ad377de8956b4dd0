"""Collections of corpora."""

from typing import Annotated

from fastapi import Path, Query

from app.api.routing import Caller, Ctx, make_router
from app.api.work import Bulk
from app.service import collections
from app.service.collections import Collection, CollectionSettings
from app.service.schemas import CollectionName, Page, Paging
from app.service.versions.cleaning import Cleaned, Cleaning, clean

router = make_router("collections")

Named = Annotated[CollectionName, Path()]


@router.get("/collections", summary="List collections by name")
def list_collections(context: Ctx, paging: Annotated[Paging, Query()]) -> Page[Collection]:
    return collections.page(context, paging)


@router.get("/collections/{name}", summary="Read a collection")
def get_collection(context: Ctx, name: Named) -> Collection:
    return collections.get(context, name)


@router.put("/collections/{name}", summary="Create a collection, or set how long it keeps text")
def put_collection(context: Ctx, name: Named, settings: CollectionSettings) -> Collection:
    """An upload with `collection` also creates one."""
    return collections.put(context, name, settings)


@router.post("/collections/{name}/clean", summary="Delete old versions and expired corpora")
async def clean_collection(
    context: Ctx, bulk: Bulk, name: Named, by: Caller, cleaning: Cleaning | None = None
) -> Cleaned:
    """It spares the newest version, all that an alias serves or could go back to in `keep`
    rollbacks, and the one that the gate measures a decline from."""
    return await bulk(clean, context, name, cleaning or Cleaning(), by)


@router.delete("/collections/{name}", summary="Delete a collection", status_code=204)
def delete_collection(context: Ctx, name: Named) -> None:
    """Its corpora and its versions stay."""
    collections.delete(context, name)
