"""House styles. A job with the method `style` makes one part of a version."""

from typing import Annotated

from fastapi import Query, Response

from app.api.routing import Ctx, Id, ModelName, attachment, make_router
from app.api.uploads import FILE_BODY, HeldUpload
from app.api.work import Bulk
from app.service import styles
from app.service.schemas import Page
from app.service.styles import Against, ImportedStyle, Preview, StyleFile, StyleFormat
from najimi.adaptation.style.files import SUFFIXES, write_style
from najimi.adaptation.style.inference import Proposal
from najimi.text.style import Style

MEDIA_TYPES = {"json": "application/json", "csv": "text/csv", "prh": "application/yaml"}

router = make_router("house style")


@router.get(
    "/models/{id}/style",
    summary="Read or export a version's style",
    response_model=Style,
    responses={200: {"content": {MEDIA_TYPES["csv"]: {}, MEDIA_TYPES["prh"]: {}}}},
)
def get_style(context: Ctx, id: ModelName, options: Annotated[StyleFormat, Query()]) -> Response:
    """A version without one gives `{}`."""
    content = write_style(styles.of_version(context, id), options.format)
    headers = attachment(f"style{SUFFIXES[options.format]}") if options.format != "json" else {}
    return Response(content, headers=headers, media_type=MEDIA_TYPES[options.format])


@router.post("/styles/import", summary="Read a style from a file", openapi_extra=FILE_BODY)
async def import_style(
    context: Ctx, file: HeldUpload, bulk: Bulk, query: Annotated[StyleFile, Query()]
) -> ImportedStyle:
    """A 誤,正 table in CSV or Excel, or prh's YAML. Nothing is stored."""
    return await bulk(styles.import_file, context, file.content, file.options(query))


@router.post("/styles/preview", summary="Try a style on some text")
async def preview_style(context: Ctx, bulk: Bulk, request: styles.PreviewRequest) -> Preview:
    return await bulk(styles.preview, context, request)


@router.get("/corpora/{id}/style", summary="Propose the rules that a corpus follows")
async def infer_style(
    context: Ctx, bulk: Bulk, id: Id, against: Annotated[Against, Query()]
) -> Page[Proposal]:
    """A spelling is proposed if the corpus, or the model, sometimes writes it otherwise."""
    return await bulk(styles.infer, context, id, against)
