"""The page at /docs. Every address is relative, so that a proxy may serve it under a prefix."""

from fastapi import APIRouter, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import JSONResponse


def router() -> APIRouter:
    docs = APIRouter(include_in_schema=False)

    @docs.get("/docs")
    async def page(request: Request) -> Response:
        return get_swagger_ui_html(
            title=request.app.title,
            openapi_url="docs/openapi.json",
            swagger_js_url="docs/static/swagger-ui-bundle.js",
            swagger_css_url="docs/static/swagger-ui.css",
            swagger_favicon_url="docs/static/favicon.png",
        )

    @docs.get("/docs/openapi.json")
    async def document(request: Request) -> Response:
        """Says where "Try it out" calls. In /openapi.json, that would mislead client generators."""
        return JSONResponse(request.app.openapi() | {"servers": [{"url": ".."}]})

    return docs
