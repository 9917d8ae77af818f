"""`rfifo recover`."""

import asyncio
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer
from rich.table import Table

from rfifo.cli.output import JsonFlag, out, print_json
from rfifo.cli.remote import load_settings
from rfifo.config.live import recovery
from rfifo.config.live.catalog import Catalog
from rfifo.dispatch.store.connection.address import Address
from rfifo.dispatch.store.connection.client import Client
from rfifo.dispatch.store.refusals import Refused, StoreUnavailable
from rfifo.dispatch.store.server.embedded import embedded_server
from rfifo.errors import UserError

# A worker that has just stopped is listed for a second more.
_ROSTER_SECONDS = 1.5


def recover(
    redis_url: Annotated[
        str | None, typer.Option(metavar="URL", help="The restored Redis. Default: RFIFO_REDIS_URL.")
    ] = None,
    data_dir: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The embedded server's restored data, as for serve.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """After restoring a backup, pause every queue and list the trips to settle.

    Run it before the service starts. It also withdraws open offers and marks each log. It is safe to repeat.
    """
    settings = load_settings(redis_url=redis_url, data_dir=data_dir)
    url = settings.redis_url.get_secret_value() if settings.redis_url else ""
    if url and data_dir:
        raise UserError(
            "Both --data-dir and --redis-url (RFIFO_REDIS_URL) are set. Give only the restored one."
        )
    if not url and not (settings.data_dir / "appendonlydir").is_dir():
        raise UserError(f"{settings.data_dir} holds no data. Give the restored --data-dir or --redis-url.")
    with nullcontext(url) if url else embedded_server(settings.data_dir) as url:
        queues = asyncio.run(_recover_all(Address.parse(url), settings.wait_for_replicas))
    if as_json:
        print_json({"queues": queues})
    else:
        _show(queues)


async def _recover_all(address: Address, wait_for_replicas: int) -> list[recovery.Recovery]:
    client = Client(address, wait_for_replicas=wait_for_replicas)
    catalog = Catalog(client)
    try:
        await client.follow_primaries()
        await _refuse_if_served(catalog)
        results = await catalog.use_all(recovery.recover)
        for result in results:
            if isinstance(result, Exception):
                raise result
    except (StoreUnavailable, Refused) as error:
        raise UserError(
            f"Not every queue is paused ({error}). Keep the service stopped, and run this again."
        ) from None
    finally:
        await client.close()
    if not results:
        raise UserError("This server has no queues. Check that it is the one that the backup went into.")
    return [result for result in results if isinstance(result, recovery.Recovery)]


async def _refuse_if_served(catalog: Catalog) -> None:
    if await catalog.registry.has_workers():
        await asyncio.sleep(_ROSTER_SECONDS)
        if await catalog.registry.has_workers():
            raise UserError(
                "The service is running on this Redis, so nothing was changed. "
                "After a restore, stop every replica at once, and run this again."
            )


def _show(queues: list[recovery.Recovery]) -> None:
    for each in queues:
        as_of = f"{each.as_of:%Y-%m-%d %H:%M:%S} UTC"
        out.print(f"{each.queue} is paused, as it stood at {as_of}. Trips to settle: {len(each.trips):,}.")
        if each.trips:
            table = Table(box=None)
            for heading in ("Trip", "Was", "Rider", "Driver"):
                table.add_column(heading, overflow="fold")
            for trip in each.trips:
                table.add_row(trip.trip_id, trip.was, trip.rider_id, trip.driver_id)
            out.print(table)
    out.print(
        "Start the service. Cancel each searching trip whose rider no longer waits, and start each matched "
        "one that began. Then resume each queue."
    )
