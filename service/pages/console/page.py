"""Serves the console, and leads to it from the root."""

from pathlib import Path

from fastapi import APIRouter, Response
from fastapi.responses import RedirectResponse

from rfifo.service.pages.serving import page_router


def router() -> APIRouter:
    console = page_router("console", Path(__file__).parent / "static")

    @console.get("/")
    async def home() -> Response:
        return RedirectResponse("console")

    return console
