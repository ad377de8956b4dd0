"""A file from a request, sent as the body or as multipart, streamed to disk."""

import shutil
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple, TypeVar, cast

import anyio
from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from python_multipart.exceptions import FormParserError
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from app.api.routing import Ctx, bounded_body
from app.service.schemas import MAX_NAME
from najimi.errors import InputError
from najimi.text.containers import bundle

MAX_FORM_FIELDS = 10
MAX_FORM_FILES = 1_000

Options = TypeVar("Options", bound=BaseModel)

_BINARY = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"file": _BINARY}, "required": ["file"]}
FILE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {
            "multipart/form-data": {"schema": _FORM},
            "application/octet-stream": {"schema": _BINARY},
        },
    }
}


class Received(NamedTuple):
    """The client's file name is only ever a label: it never reaches the file system."""

    path: Path
    fields: dict[str, str]

    def options(self, query: Options) -> Options:
        """The query's options, with the form's fields for those that it leaves out."""
        try:
            return type(query).model_validate(self.fields | query.model_dump(exclude_none=True))
        except ValidationError as error:
            faults = [{**fault, "loc": ("body", *fault["loc"])} for fault in error.errors()]
            raise RequestValidationError(faults) from None


def _receiver(max_files: int) -> Callable[..., AsyncIterator[Received]]:
    async def receive(request: Request, context: Ctx) -> AsyncIterator[Received]:
        chunks = bounded_body(request, "max_upload_bytes")
        with context.scratch() as folder:
            path, fields = folder / "upload", {}
            if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
                fields = await _save_form(request, chunks, path, max_files)
            else:
                async with await anyio.open_file(path, "wb") as file:
                    async for chunk in chunks:
                        await file.write(chunk)
            yield Received(path, fields)

    return receive


Upload = Annotated[Received, Depends(_receiver(1), scope="function")]
# Several files of a form come as one zip.
Uploads = Annotated[Received, Depends(_receiver(MAX_FORM_FILES), scope="function")]


async def _save_form(
    request: Request, chunks: AsyncIterator[bytes], path: Path, max_files: int
) -> dict[str, str]:
    stream = cast(AsyncGenerator[bytes, None], chunks)
    parser = MultiPartParser(
        request.headers, stream, max_files=max_files, max_fields=MAX_FORM_FIELDS
    )
    remedy = "Send one file in the field `file`, as `curl -F file=@corpus.txt` does."
    if max_files > 1:
        remedy += f" Repeat it for up to {max_files:,} files, and send more as a zip."
    try:
        form = await parser.parse()
    except (MultiPartException, FormParserError) as error:
        raise InputError(f"The form cannot be read ({error}). {remedy}") from error
    try:
        files = [file for file in form.getlist("file") if isinstance(file, UploadFile)]
        if not files:
            raise InputError(f"The form holds no file. {remedy}")
        if len(files) < sum(isinstance(value, UploadFile) for _, value in form.multi_items()):
            raise InputError(f"The form holds a file in another field. {remedy}")
        await run_in_threadpool(_save_files, files, path)
    finally:
        await form.close()
    fields = {"name": label} if (label := _label(files[0])) else {}
    return fields | {key: value for key, value in form.items() if isinstance(value, str) and value}


def _save_files(files: list[UploadFile], path: Path) -> None:
    if len(files) > 1:
        bundle(((_label(file), file.file) for file in files), path)
        return
    with path.open("wb") as target:
        shutil.copyfileobj(files[0].file, target)


def _label(file: UploadFile) -> str:
    return "".join(filter(str.isprintable, file.filename or ""))[:MAX_NAME]
