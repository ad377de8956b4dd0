"""The API's reference: Swagger UI from an installed package, so that it needs no internet."""

from importlib import resources

from fastapi import APIRouter, HTTPException, Response
from fastapi.openapi.docs import get_swagger_ui_html

FILES = {
    "swagger-ui-bundle.js": "text/javascript",
    "swagger-ui.css": "text/css",
    "favicon.png": "image/png",
}

router = APIRouter(include_in_schema=False)


@router.api_route("/docs", methods=["GET", "HEAD"])
def reference_page() -> Response:
    script, styles, icon = (f"docs/{name}" for name in FILES)
    return get_swagger_ui_html(
        openapi_url="openapi.json",
        title="Najimi's API",
        swagger_js_url=script,
        swagger_css_url=styles,
        swagger_favicon_url=icon,
    )


@router.get("/docs/{name}")
def reference_file(name: str) -> Response:
    if name not in FILES:
        raise HTTPException(404)
    content = (resources.files("fastapi_offline") / "static" / name).read_bytes()
    return Response(content, media_type=FILES[name], headers={"Cache-Control": "max-age=3600"})
