"""What a worker asks of its own process, once uvicorn has started it."""

import asyncio
import gc
import multiprocessing
import signal
import threading
from collections.abc import Callable
from types import FrameType


def stop_with_supervisor() -> None:
    """A worker that outlived a killed supervisor would keep the port from the next start."""
    if not (supervisor := multiprocessing.parent_process()):
        return
    loop = asyncio.get_running_loop()

    def stop() -> None:
        loop.remove_reader(supervisor.sentinel)
        signal.raise_signal(signal.SIGTERM)

    loop.add_reader(supervisor.sentinel, stop)


def calm_garbage_collector() -> None:
    """By default it runs every few calls, and finds nothing: reference counting frees what a call makes."""
    gc.freeze()
    gc.set_threshold(20_000)


def on_stop_signal(callback: Callable[[], None]) -> None:
    """Uvicorn waits for open replies before it tells the application that it is stopping."""
    if threading.current_thread() is not threading.main_thread():
        return  # Only the main thread gets signals.
    loop = asyncio.get_running_loop()
    uvicorn_handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def stop(number: int, frame: FrameType | None) -> None:
        loop.call_soon_threadsafe(callback)
        if callable(handler := uvicorn_handlers[signal.Signals(number)]):
            handler(number, frame)

    for number in uvicorn_handlers:
        signal.signal(number, stop)
