"""Serves the console's files, under a policy that lets no other script, style or host in."""

import hashlib
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response

from app.console.script import DECLARATIONS, script
from najimi.text import romaji

STATIC = Path(__file__).parent / "static"
ROMAJI = Path(romaji.__file__).with_suffix(".json")

# Trusted Types make the browser refuse any string given to `innerHTML` and the like.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Revalidating keeps a browser from mixing the modules of two releases.
    "Cache-Control": "no-cache",
}
# Any page may load the script, which holds no data. The API admits only the origins that are set.
PUBLIC_HEADERS = {
    "Access-Control-Allow-Origin": "*",
    "Cross-Origin-Resource-Policy": "cross-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
# The system's own table can name a type for `.js` with which browsers refuse a module.
MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}

router = APIRouter(include_in_schema=False)


# A request only ever picks from this table, so no path of a client's reaches the file system.
_PATHS = {ROMAJI.name: ROMAJI} | {
    path.relative_to(STATIC).as_posix(): path
    for path in STATIC.rglob("*")
    if path.suffix in MEDIA_TYPES
}


@router.api_route("/", methods=["GET", "HEAD"])
def console_page(request: Request) -> Response:
    return console_file(request, "index.html")


@router.api_route("/console/{name:path}", methods=["GET", "HEAD"])
def console_file(request: Request, name: str) -> Response:
    if name not in _PATHS:
        raise HTTPException(404)
    path = _PATHS[name]
    return _reply(request, path.read_bytes(), MEDIA_TYPES[path.suffix], HEADERS)


@router.api_route("/najimi.js", methods=["GET", "HEAD"])
def input_method_script(request: Request) -> Response:
    return _reply(request, script(), MEDIA_TYPES[".js"], PUBLIC_HEADERS)


@router.api_route("/najimi.d.ts", methods=["GET", "HEAD"])
def input_method_declarations(request: Request) -> Response:
    return _reply(request, DECLARATIONS.read_bytes(), "text/plain", PUBLIC_HEADERS)


def _reply(request: Request, content: bytes, media_type: str, headers: dict[str, str]) -> Response:
    tag = f'"{hashlib.sha256(content).hexdigest()}"'
    headers = headers | {"ETag": tag}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return Response(content, media_type=media_type, headers=headers)
