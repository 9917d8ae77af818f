"""Starts the service: the checks before it listens, the store, the socket and the workers."""

import asyncio
import os
import re
import socket
import tempfile
from contextlib import ExitStack, suppress
from functools import partial
from types import FrameType

import structlog
import uvicorn

from rfifo.config.live.catalog import Catalog
from rfifo.config.queue.files import load_queue_file
from rfifo.config.queue.keys import QueueConfig
from rfifo.config.settings.serve import Settings, is_loopback
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import StoreUnavailable, StoreUnfit
from rfifo.dispatch.store.server.acl import check_acl
from rfifo.dispatch.store.server.embedded import embedded_server
from rfifo.dispatch.store.server.health import check_fitness, check_format
from rfifo.errors import UserError
from rfifo.open_files import raise_open_file_limit
from rfifo.service.access.shared_keys import checked_jwks_url
from rfifo.service.app import create_app
from rfifo.service.archiving.target import check_archive
from rfifo.service.background.file_watch import check_airports
from rfifo.service.http.protocol import Protocol
from rfifo.service.metrics.worker import SHARED_FOLDER_VARIABLE
from rfifo.service.runtime.listeners import listeners, url_of
from rfifo.service.runtime.logs import configure_logging
from rfifo.service.runtime.supervisor import Supervisor
from rfifo.service.webhooks.target import webhook_target

_MIN_SECRET_LENGTH = 32
_SHUTDOWN_SECONDS = 3
_BACKLOG = 4096
_ORIGIN = re.compile(r"\*|null|[a-z][a-z0-9+.-]*://[^/?#@*\sA-Z]+")

log = structlog.get_logger()


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """A second Ctrl-C would skip the application's shutdown, to save a few seconds at most."""
        if not self.should_exit:
            super().handle_exit(sig, frame)


def serve(settings: Settings) -> None:
    """Returns after a signal to stop, which the caller must have made raise KeyboardInterrupt."""
    configure_logging(settings.log_level)
    for warning in settings.unknown_variables():
        log.warning(warning)
    queues = load_queue_file(settings.config)
    _check_access(settings)
    webhook_target(settings)
    check_archive(settings)
    address = _redis_address(settings)
    raise_open_file_limit()
    # Uvicorn sends itself the signal again once it has stopped. What follows must still be cleaned up.
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        sockets = stack.enter_context(listeners(settings.host, settings.port))
        if address is None:
            address = Address.parse(stack.enter_context(embedded_server(settings.data_dir)))
            log.info("Keeping data in an embedded server", data_dir=str(settings.data_dir))
        asyncio.run(_check_store(settings, address, queues))
        if settings.workers > 1:
            shared_folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="rfifo-metrics-"))
            os.environ[SHARED_FOLDER_VARIABLE] = shared_folder
        _run_workers(settings, address, sockets)


def _check_access(settings: Settings) -> None:
    weak = settings.auth_secret and len(settings.auth_secret.get_secret_value()) < _MIN_SECRET_LENGTH
    hint = f"Set RFIFO_AUTH_SECRET to {_MIN_SECRET_LENGTH} or more random characters"
    if (settings.is_open or weak) and not is_loopback(settings.host):
        raise UserError(f"--host {settings.host} is beyond loopback. {hint}, or set RFIFO_JWKS_URL instead.")
    if settings.is_open:
        log.warning("Access is open: anyone on this machine may do anything, with no token.")
    if checked_jwks_url(settings) and not settings.auth_audience:
        log.warning("Tokens that the issuer signs for other services pass here too. Set --auth-audience.")
    if any(len(form) < _MIN_SECRET_LENGTH for form in settings.auth_secret_forms):
        log.warning(f"The secret is short enough to guess. {hint}.")
    for number, origin in enumerate(settings.cors_origins, 1):
        if not _ORIGIN.fullmatch(origin):
            log.warning(
                f"Origin {number} of --cors-origins (RFIFO_CORS_ORIGINS) matches no page. "
                "Write it as a browser does, in lower case and with no path: https://app.example.com."
            )


def _redis_address(settings: Settings) -> Address | None:
    url, password, sentinel_password = (
        secret.get_secret_value() if secret else None
        for secret in (settings.redis_url, settings.redis_password, settings.redis_sentinel_password)
    )
    if not url:
        if password or sentinel_password:
            log.warning("A password for Redis is set, but --redis-url (RFIFO_REDIS_URL) is not.")
        return None
    address = Address.parse(url, password, sentinel_password)
    for warning in address.warnings:
        log.warning(warning)
    return address


async def _check_store(settings: Settings, address: Address, queues: dict[str, QueueConfig]) -> None:
    """A Redis that is away is no reason not to start: the workers wait for it."""
    client = Client(address, wait_for_replicas=settings.wait_for_replicas)
    with suppress(StoreUnavailable):
        try:
            await client.follow_primaries()
            await check_fitness(client)
            await check_acl(client)
            await check_format(client)
            await check_airports(settings.config, queues, Catalog(client))
        except StoreUnfit as error:
            raise UserError(str(error)) from None
        finally:
            await client.close()


def _run_workers(settings: Settings, address: Address, sockets: list[socket.socket]) -> None:
    config = uvicorn.Config(
        partial(create_app, settings, address),
        factory=True,
        interface="asgi3",
        workers=settings.workers,
        lifespan="on",
        http=Protocol,
        ws="none",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        backlog=_BACKLOG,
        timeout_keep_alive=settings.keep_alive_seconds,
        timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
    )
    url, *others = map(url_of, sockets)
    links = {"console": f"{url}/console", "docs": f"{url}/docs"} | ({"also": others[0]} if others else {})
    log.info("Serving", url=url, **links, workers=settings.workers)
    if settings.workers > 1:
        Supervisor(config, sockets).run()
    else:
        _Server(config).run(sockets)
