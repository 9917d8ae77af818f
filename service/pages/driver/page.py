"""Serves the driver's page."""

from pathlib import Path

from fastapi import APIRouter

from rfifo.service.pages.serving import page_router


def router() -> APIRouter:
    return page_router("driver", Path(__file__).parent / "static")
