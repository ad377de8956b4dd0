"""A file from a request, sent as the body or as multipart, streamed to disk or held in memory."""

import io
import shutil
import sys
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Annotated, Any, Generic, TypeVar, cast

from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, ValidationError
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from app.api.routing import bounded_body, in_body
from app.api.typed_schema import BINARY, FILE_TYPE
from app.service.schemas import MAX_NAME
from najimi.errors import InputError
from najimi.text.containers import bundle

MAX_FORM_FIELDS = 10
MAX_FORM_FILES = 1_000

Content = TypeVar("Content", Path, bytes)
Options = TypeVar("Options", bound=BaseModel)


def _body(file: dict[str, Any]) -> dict[str, Any]:
    form = {"type": "object", "properties": {"file": file}, "required": ["file"]}
    content = {"multipart/form-data": form, FILE_TYPE: BINARY}
    kinds = {kind: {"schema": schema} for kind, schema in content.items()}
    return {"requestBody": {"required": True, "content": kinds}}


FILE_BODY = _body(BINARY)
FILES_BODY = _body(
    {"anyOf": [BINARY, {"type": "array", "items": BINARY, "maxItems": MAX_FORM_FILES}]}
)


class _FormParser(MultiPartParser):
    """The field `file` is a file even if it has no name, as generated clients send it."""

    def on_headers_finished(self) -> None:
        part = self._current_part
        options = parse_options_header(part.content_disposition)[1]
        if options.get(b"name") == b"file" and b"filename" not in options:
            part.content_disposition = b'form-data; name="file"; filename=""'
        super().on_headers_finished()


@dataclass(frozen=True)
class Received(Generic[Content]):
    """The client's file name is only ever a label: it never reaches the file system."""

    content: Content
    fields: dict[str, str]

    def options(self, query: Options) -> Options:
        """The query's options, with the form's fields for those that it leaves out."""
        known = {
            k: v for k, v in self.fields.items() if k != "name" or k in type(query).model_fields
        }
        try:
            return type(query).model_validate(known | query.model_dump(exclude_none=True))
        except ValidationError as error:
            raise in_body(error) from None


@asynccontextmanager
async def spooled(request: Request, max_files: int = 1) -> AsyncIterator[Received[Path]]:
    with request.app.state.context.scratch() as folder:
        with (path := folder / "upload").open("wb") as file:
            fields = await _receive(request, file, "max_upload_bytes", max_files)
        yield Received(path, fields)


async def held(request: Request, max_files: int = 1) -> Received[bytes]:
    """For personal data, of which nothing may reach the disk."""
    fields = await _receive(request, memory := io.BytesIO(), "max_redacted_bytes", max_files)
    request.state.bytes_held = memory.tell()
    return Received(memory.getvalue(), fields)


async def _spooled(request: Request) -> AsyncIterator[Received[Path]]:
    async with spooled(request) as received:
        yield received


async def _held(request: Request) -> Received[bytes]:
    return await held(request)


Upload = Annotated[Received[Path], Depends(_spooled, scope="function")]
HeldUpload = Annotated[Received[bytes], Depends(_held)]


async def _receive(
    request: Request, target: IO[bytes], limit: str, max_files: int
) -> dict[str, str]:
    """Gives a form's fields. Several files of a form come as one zip."""
    chunks = bounded_body(request, limit)
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return await _save_form(request, chunks, target, max_files)
    async for chunk in chunks:
        await run_in_threadpool(target.write, chunk)
    return {}


async def _save_form(
    request: Request, chunks: AsyncIterator[bytes], target: IO[bytes], max_files: int
) -> dict[str, str]:
    stream = cast(AsyncGenerator[bytes, None], chunks)
    parser = _FormParser(request.headers, stream, max_files=max_files, max_fields=MAX_FORM_FIELDS)
    if isinstance(target, io.BytesIO):
        parser.spool_max_size = sys.maxsize
    remedy = "Send one file in the field `file`, as `curl -F file=@corpus.txt` does."
    if max_files > 1:
        remedy += f" Repeat it for up to {max_files:,} files, and send more as a zip."
    try:
        form = await parser.parse()
    except (MultiPartException, FormParserError) as error:
        raise InputError(f"The form cannot be read ({error}). {remedy}", "bad_upload") from error
    try:
        files = [file for file in form.getlist("file") if isinstance(file, UploadFile)]
        if not files:
            raise InputError(f"The form holds no file. {remedy}", "bad_upload")
        if len(files) < sum(isinstance(value, UploadFile) for _, value in form.multi_items()):
            raise InputError(f"The form holds a file in another field. {remedy}", "bad_upload")
        await run_in_threadpool(_save_files, files, target)
    finally:
        await form.close()
    fields = {"name": label} if (label := _label(files[0])) else {}
    return fields | {key: value for key, value in form.items() if isinstance(value, str) and value}


def _save_files(files: list[UploadFile], target: IO[bytes]) -> None:
    if len(files) > 1:
        named = ((_label(file) or f"file {n}", file.file) for n, file in enumerate(files, 1))
        bundle(named, target)
    else:
        shutil.copyfileobj(files[0].file, target)


def _label(file: UploadFile) -> str:
    return "".join(filter(str.isprintable, file.filename or ""))[:MAX_NAME]
