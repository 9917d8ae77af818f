"""Starts the service: the checks before it listens, the store, the socket and the workers."""

import asyncio
import os
import signal
import socket
import sys
import tempfile
from contextlib import ExitStack, suppress
from functools import partial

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
from rfifo.service.app import create_app
from rfifo.service.background.file_watch import check_airports
from rfifo.service.http.protocol import Protocol
from rfifo.service.metrics.worker import SHARED_FOLDER_VARIABLE
from rfifo.service.runtime.logs import configure_logging
from rfifo.service.runtime.supervisor import Supervisor
from rfifo.service.webhooks.target import webhook_target

_MIN_SECRET_LENGTH = 32
_SHUTDOWN_SECONDS = 3
_DEAD_PEER_MS = 30_000
_BACKLOG = 4096

log = structlog.get_logger()


def serve(settings: Settings) -> None:
    """Returns after SIGTERM or Ctrl-C."""
    configure_logging(settings.log_level)
    queues = load_queue_file(settings.config)
    _check_access(settings)
    webhook_target(settings)
    raise_open_file_limit()
    # Uvicorn sends itself the signal again once it has stopped. What follows must still be cleaned up.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        listener = stack.enter_context(_bind(settings.host, settings.port))
        if settings.redis_url:
            address = Address.parse(settings.redis_url.get_secret_value())
        else:
            address = Address.parse(stack.enter_context(embedded_server(settings.data_dir)))
            log.info("Keeping data in an embedded server", data_dir=str(settings.data_dir))
        asyncio.run(_check_store(settings, address, queues))
        if settings.workers > 1:
            shared_folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="rfifo-metrics-"))
            os.environ[SHARED_FOLDER_VARIABLE] = shared_folder
        _run_workers(settings, address, listener)


def _check_access(settings: Settings) -> None:
    weak = settings.auth_secret and len(settings.auth_secret.get_secret_value()) < _MIN_SECRET_LENGTH
    hint = f"Set RFIFO_AUTH_SECRET to {_MIN_SECRET_LENGTH} or more random characters"
    if (settings.is_open or weak) and not is_loopback(settings.host):
        raise UserError(f"--host {settings.host} is beyond loopback. {hint}, or set RFIFO_JWKS_URL instead.")
    if settings.is_open:
        log.warning("Access is open: anyone on this machine may do anything, with no token.")
    if settings.jwks_url and not settings.auth_audience:
        log.warning("Tokens that the issuer signs for other services pass here too. Set --auth-audience.")
    if weak:
        log.warning(f"The secret is short enough to guess. {hint}.")


def _bind(host: str, port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    if sys.platform == "linux":
        # Connections inherit it. A phone that vanished, or stopped reading, then frees its stream.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, _DEAD_PEER_MS)
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise UserError(
            f"Can't listen on {host}:{port}: {error.strerror}. Change --host or --port."
        ) from error
    return listener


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


def _run_workers(settings: Settings, address: Address, listener: socket.socket) -> None:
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
    host, port = listener.getsockname()[:2]
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    log.info("Serving", url=url, console=f"{url}/console", docs=f"{url}/docs", workers=settings.workers)
    if settings.workers > 1:
        Supervisor(config, [listener]).run()
    else:
        uvicorn.Server(config).run([listener])
