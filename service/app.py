"""The FastAPI application."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request, Response
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException

from rfifo import __version__
from rfifo.config.settings.serve import Settings
from rfifo.dispatch.store.connection.address import Address
from rfifo.service.http.cors import UNLISTED_ORIGIN, Cors
from rfifo.service.http.head import HeadAsGet
from rfifo.service.http.local_only import LocalOnly
from rfifo.service.http.observed import Observed
from rfifo.service.http.route import DirectRoute
from rfifo.service.http.route_index import RouteIndex
from rfifo.service.openapi import docs_page
from rfifo.service.openapi.document import DESCRIPTION, complete_document
from rfifo.service.openapi.operations import describe
from rfifo.service.pages.console import page as console
from rfifo.service.pages.driver import page as driver_page
from rfifo.service.problems import Problem
from rfifo.service.routes import (
    bulk,
    drivers,
    events,
    heartbeats,
    me,
    offers,
    probes,
    queues,
    quote,
    rules,
    trips,
)
from rfifo.service.runtime import process
from rfifo.service.runtime.logs import configure_logging
from rfifo.service.runtime.worker import Worker
from rfifo.service.tracing.switch import start_tracing


def create_app(settings: Settings, address: Address) -> FastAPI:
    configure_logging(settings.log_level)
    tracing = start_tracing()
    worker = Worker(
        settings, address, tracing.client(address, settings.wait_for_replicas) if tracing else None
    )

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        process.on_stop_signal(worker.streams.stop)
        process.stop_with_supervisor()
        async with worker.running():
            process.calm_garbage_collector()
            yield
        if tracing:
            await tracing.close()

    app = FastAPIOffline(
        # Each schema keeps its one name. `complete_document` tells apart the rules as given and as shown.
        separate_input_output_schemas=False,
        title="Randomized FIFO",
        description=DESCRIPTION,
        version=__version__,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        static_url="/docs/static",
        redirect_slashes=False,
        telemetry={
            "tracing": False,
            "metrics": False,
            "logs": False,
            **(tracing.telemetry if tracing else {}),
        },
    )
    endpoints = [
        *drivers.routes,
        *quote.routes,
        *heartbeats.routes,
        *bulk.routes,
        *offers.routes,
        *trips.routes,
        *queues.routes,
        *rules.routes,
        *events.routes,
        *me.routes,
    ]
    routes = [DirectRoute(endpoint, worker, describe(endpoint)) for endpoint in endpoints]
    app.router.routes[:0] = routes
    app.include_router(probes.router(worker))
    app.include_router(console.router())
    app.include_router(driver_page.router())
    app.include_router(docs_page.router())
    app.add_exception_handler(HTTPException, _no_such_route)
    complete_document(app)

    # A call passes through these from the last to the first.
    app.add_middleware(HeadAsGet)
    app.add_middleware(RouteIndex, routes=routes, name_span=tracing.name_span if tracing else None)
    if settings.cors_origins:
        app.add_middleware(Cors, origins=settings.cors_origins)
    if settings.is_open:
        app.add_middleware(LocalOnly, origins=settings.cors_origins)
    app.add_middleware(Observed, metrics=worker.metrics, access_log=settings.access_log)
    return app


async def _no_such_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    if error.status_code != 405:
        return Problem("not_found").response()
    # The router names the methods of only the first route with this path.
    path = request.scope["route"].path if "route" in request.scope else None
    routes = [route for route in request.app.routes if isinstance(route, DirectRoute) and route.path == path]
    methods = {method for route in routes for method in route.methods or ()} or {"GET"}
    allowed = ", ".join(sorted(methods | {"HEAD"} if "GET" in methods else methods))
    # A browser's question comes this far only where no origin is listed.
    detail = UNLISTED_ORIGIN if "access-control-request-method" in request.headers else None
    return Problem("method_not_allowed", detail, headers={"Allow": allowed}).response()
