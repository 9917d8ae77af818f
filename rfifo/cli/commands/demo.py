"""`rfifo demo`."""

import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from rfifo.cli.commands.serve import HostFlag, PortFlag
from rfifo.cli.output import err
from rfifo.config.queue.files import load_one_queue
from rfifo.config.settings.serve import EVERY_ADDRESS, Settings

_IGNORED = ("webhook_url", "webhook_events", "redis_password", "redis_sentinel_password")


def demo(host: HostFlag = None, port: PortFlag = None) -> None:
    """Run the service with simulated drivers and riders, to watch in the console or join at /driver.

    Its data is its own, and is thrown away at the end. RFIFO_DATA_DIR, RFIFO_CONFIG, RFIFO_WORKERS and
    the variables of Redis and the webhook are ignored.
    """
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        # The other commands start sooner without these.
        from rfifo.demo.airport import demo_traffic, with_large_cars
        from rfifo.dispatch.store.server.embedded import embedded_server
        from rfifo.service.server import serve

        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="rfifo-demo-")))
        # The traffic makes the queue, so that no file defines it and a PUT may change its rules.
        no_queues = folder / "queues.toml"
        no_queues.touch()
        url = stack.enter_context(embedded_server(folder))
        settings = Settings.load(
            host=host,
            port=port,
            config=no_queues,
            redis_url=url,
            data_dir=folder,
            wait_for_replicas=0,
            workers=1,
        ).model_copy(update=dict.fromkeys(_IGNORED))
        name, sample = load_one_queue(None)
        stack.enter_context(demo_traffic(url, name, with_large_cars(sample)))
        err.print("Simulating O'Hare: open the console's address below. Ctrl-C ends it, and nothing is kept.")
        err.print(f"To stand in the line, open {_link(settings, f'/driver#queue={name}&driver=visitor')}")
        serve(settings)


def _link(settings: Settings, path: str) -> str:
    if not settings.port:  # a free one is picked later
        return f"{path} at that address"
    host = f"[{settings.host}]" if ":" in settings.host else settings.host
    return f"http://{'localhost' if host == EVERY_ADDRESS else host}:{settings.port}{path}"
