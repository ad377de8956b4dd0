"""Versions."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Query, Response
from fastapi.responses import FileResponse, StreamingResponse

from app.api.routing import Caller, Ctx, ModelName, Repeatable, attachment, make_router
from app.api.typed_schema import FILE_TYPE
from app.api.uploads import FILE_BODY, Upload
from app.api.work import Bulk
from app.service.schemas import (
    ArpaOptions,
    ImportOptions,
    Labels,
    Lineage,
    NamePaging,
    Page,
    Version,
    VersionExportOptions,
)
from app.service.users.user_schemas import ExportOptions
from app.service.versions import deletion, terms, transfer, versions

router = make_router("versions")

_IMPORT: dict[str, Any] = {"status_code": 201, "openapi_extra": FILE_BODY}


class ZipFile(FileResponse):
    media_type = "application/zip"


class ArpaFile(StreamingResponse):
    media_type = "text/plain"


def _scratch(context: Ctx) -> Iterator[Path]:
    """A folder that lasts until the reply has been sent."""
    with context.scratch() as folder:
        yield folder


@router.get("/models", summary="List versions, newest first")
def list_versions(context: Ctx, paging: Annotated[NamePaging, Query()]) -> Page[Version]:
    return versions.page(context, paging)


@router.post("/models/import", summary="Import an exported version", **_IMPORT)
async def import_version(
    context: Ctx,
    bulk: Bulk,
    file: Upload,
    query: Annotated[ImportOptions, Query()],
    repeatable: Repeatable,
) -> Version:
    """Every checksum and every value is checked before anything is stored."""
    make = partial(transfer.import_version, context, file.content, options := file.options(query))
    return await bulk(repeatable.once, make, versions.get, file.content, options)


@router.post("/models/import/arpa", summary="Make a version from an ARPA trigram", **_IMPORT)
async def import_arpa(
    context: Ctx,
    bulk: Bulk,
    file: Upload,
    query: Annotated[ArpaOptions, Query()],
    repeatable: Repeatable,
) -> Version:
    make = partial(transfer.import_arpa, context, file.content, options := file.options(query))
    return await bulk(repeatable.once, make, versions.get, file.content, options)


@router.get("/models/{id}", summary="Read a version")
def get_version(context: Ctx, id: ModelName) -> Version:
    return versions.get(context, id)


@router.patch("/models/{id}", summary="Change a version's name or notes")
def label_version(context: Ctx, id: ModelName, labels: Labels) -> Version:
    return versions.label(context, id, labels)


@router.delete("/models/{id}", summary="Delete a version", status_code=204)
def delete_version(context: Ctx, id: ModelName, by: Caller) -> None:
    """409, with `dependants`, while an alias, a child or an unfinished job needs it."""
    deletion.delete(context, id, by)


@router.get("/models/{id}/lineage", summary="List a version's ancestors and children")
def get_lineage(context: Ctx, id: ModelName) -> Lineage:
    return versions.lineage(context, id)


@router.get("/models/{id}/export", summary="Export a version as one file", response_class=ZipFile)
async def export_version(
    context: Ctx,
    bulk: Bulk,
    id: ModelName,
    folder: Annotated[Path, Depends(_scratch)],
    options: Annotated[VersionExportOptions, Query()],
) -> ZipFile:
    """Even without sentences it holds the corpus's n-grams, so treat it as you do the corpus."""
    path = await bulk(transfer.export_version, context, id, folder, options.sentences)
    return ZipFile(path, media_type=ZipFile.media_type, headers=attachment(path.name))


@router.get(
    "/models/{id}/dictionary",
    summary="Export a version's own terms for an input method",
    response_class=Response,
    responses={200: {"content": {FILE_TYPE: {}}}},
)
async def export_terms(
    context: Ctx, bulk: Bulk, id: ModelName, options: Annotated[ExportOptions, Query()]
) -> Response:
    """Its corpus's nouns that the base converts wrongly, commonest first, as a user dictionary.

    Any that would displace an everyday word are left out. `Najimi-Terms` counts the file's terms.
    """
    file, count = await bulk(terms.export, context, id, options)
    counts = {"Najimi-Terms": str(count), "Najimi-Rejected": str(len(file.rejected))}
    return Response(file.data, media_type=FILE_TYPE, headers=attachment(file.filename) | counts)


@router.get("/models/{id}/arpa", summary="Export a version's trigram", response_class=ArpaFile)
async def export_arpa(context: Ctx, bulk: Bulk, id: ModelName) -> ArpaFile:
    """ARPA has no place for discriminative weights or dictionary costs."""
    name, content = await bulk(transfer.export_arpa, context, id)
    return ArpaFile(bulk.stream(content), headers=attachment(name))
