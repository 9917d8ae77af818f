"""Serves a page and its files. They hold no data, so they need no token."""

from hashlib import blake2b
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from rfifo.service.problems import Problem

_SHARED_FOLDER = Path(__file__).parent / "static"
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    # With no policy allowed to make one, the browser refuses to turn any string into markup.
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # After an upgrade, a browser must not mix the modules of two versions.
    "Cache-Control": "no-cache",
}


class _File:
    def __init__(self, path: Path) -> None:
        self._content = path.read_bytes()
        self._media_type = _MEDIA_TYPES[path.suffix]
        self._tag = f'"{blake2b(self._content, digest_size=8).hexdigest()}"'

    def response(self, request: Request) -> Response:
        headers = {**_HEADERS, "ETag": self._tag}
        if self._tag in request.headers.get("if-none-match", ""):
            return Response(status_code=304, headers=headers)
        return Response(self._content, headers=headers, media_type=self._media_type)


def _files_in(folder: Path) -> dict[str, _File]:
    paths = (path for path in folder.rglob("*") if path.suffix in _MEDIA_TYPES)
    return {path.relative_to(folder).as_posix(): _File(path) for path in paths}


def page_router(page_name: str, folder: Path) -> APIRouter:
    """Serves the folder's index.html at /{page_name}, and below that its other files and the shared ones.

    Every address is relative, so that a proxy may serve the page under a prefix.
    """
    router = APIRouter(include_in_schema=False)
    files = _files_in(_SHARED_FOLDER) | _files_in(folder)
    index = files.pop("index.html")

    @router.get(f"/{page_name}")
    async def page(request: Request) -> Response:
        return index.response(request)

    @router.get(f"/{page_name}/")
    async def page_with_slash() -> Response:
        return RedirectResponse(f"../{page_name}")

    @router.get(f"/{page_name}/{{name:path}}")
    async def file(request: Request, name: str) -> Response:
        return files[name].response(request) if name in files else Problem("not_found").response()

    return router
