"""`rfifo demo`."""

import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from rfifo.cli.commands.serve import HostFlag, PortFlag, SigningKeyFlag
from rfifo.cli.output import err
from rfifo.config.queue.files import load_one_queue
from rfifo.config.settings.serve import EVERY_ADDRESS, Settings

_IGNORED = ("webhook_url", "webhook_events", "redis_password", "redis_sentinel_password")
# A newcomer should not have to wait a minute for the next file.
_ARCHIVE_SECONDS = 10.0


def demo(
    host: HostFlag = None,
    port: PortFlag = None,
    archive: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Where to archive its log. Default: a new temporary folder."),
    ] = None,
    signing_key: SigningKeyFlag = None,
) -> None:
    """Run the service with simulated drivers and riders, to watch in the console or join at /driver.

    Its data is its own, and all but its archive is thrown away at the end. RFIFO_DATA_DIR, RFIFO_CONFIG,
    RFIFO_WORKERS and the variables of Redis, the webhook and the archive are ignored.
    """
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        # The other commands start sooner without these.
        from rfifo.demo.airport import demo_traffic, with_large_cars
        from rfifo.dispatch.store.server.embedded import embedded_server
        from rfifo.service.archiving.target import check_archive
        from rfifo.service.server import serve

        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="rfifo-demo-")))
        # The traffic makes the queue, so that no file defines it and a PUT may change its rules.
        no_queues = folder / "queues.toml"
        no_queues.touch()
        url = stack.enter_context(embedded_server(folder))
        if archive is None:
            archive = tempfile.mkdtemp(prefix="rfifo-demo-archive-")
            stack.callback(_remove_if_empty, Path(archive))
        settings = Settings.load(
            host=host,
            port=port,
            config=no_queues,
            redis_url=url,
            data_dir=folder,
            wait_for_replicas=0,
            workers=1,
            archive=archive,
            archive_seconds=_ARCHIVE_SECONDS,
        ).model_copy(update=dict.fromkeys(_IGNORED) | {"signing_key": signing_key})
        check_archive(settings)
        name, sample = load_one_queue(None)
        stack.enter_context(demo_traffic(url, name, with_large_cars(sample)))
        err.print("Simulating O'Hare: open the console's address below. Ctrl-C ends it.")
        err.print(f"To stand in the line, open {_link(settings, f'/driver#queue={name}&driver=visitor')}")
        err.print(f"Only its archive is kept, in {archive}")
        serve(settings)
        err.print(f"The archive is in {archive}")


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _link(settings: Settings, path: str) -> str:
    if not settings.port:  # a free one is picked later
        return f"{path} at that address"
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    return f"http://{'localhost' if host == EVERY_ADDRESS else host}:{settings.port}{path}"
