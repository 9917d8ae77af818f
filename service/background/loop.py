"""What every background loop shares: it outlives any error."""

import asyncio
from collections.abc import Awaitable, Callable

import structlog

from rfifo.dispatch.store.refusals import Refused, StoreUnavailable

_OUTAGE_RETRY_SECONDS = 0.25
_ERROR_RETRY_SECONDS = 1.0
# Pauses end on shared ticks, so that many queues' jobs share one wake-up and one pipeline.
_LONG_PAUSE_SECONDS = 10.0
_LONG_TICK_SECONDS = 0.5
_TICK_SECONDS = 0.2
# The event loop's clock counts whole milliseconds.
_CLOCK_STEP_SECONDS = 0.001

log = structlog.get_logger()


async def repeat(
    job: str, step: Callable[[], Awaitable[float]], wake: asyncio.Event | None = None, *, pulses: bool = False
) -> None:
    """Each step returns the seconds until the next. `wake` cuts that wait short.

    A job that `pulses` may be run a little early, together with the others that do.
    """
    loop, wake = asyncio.get_running_loop(), wake or asyncio.Event()
    while True:
        wake.clear()
        try:
            pause = await step()
        except StoreUnavailable:
            # The store's watch reports an outage, once.
            pause = _OUTAGE_RETRY_SECONDS
        except Refused:
            # The queue is half made, just deleted, or a later version's.
            pause = _ERROR_RETRY_SECONDS
        except Exception:
            log.exception("A background job failed", job=job)
            pause = _ERROR_RETRY_SECONDS
        timer = loop.call_later(_to_a_tick(pause, loop.time(), pulses), wake.set)
        try:
            await wake.wait()
        finally:
            timer.cancel()


def _to_a_tick(pause: float, now: float, pulses: bool) -> float:
    if pause >= _LONG_PAUSE_SECONDS:
        return pause + -(now + pause) % _LONG_TICK_SECONDS
    if pulses and pause >= _TICK_SECONDS:
        return pause + _CLOCK_STEP_SECONDS - (now + pause + _CLOCK_STEP_SECONDS) % _TICK_SECONDS
    return pause
