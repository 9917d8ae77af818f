"""The signals that ask a command to stop: Ctrl-C, `kill`, and the closing of its terminal."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

INTERRUPTED = 128 + signal.SIGINT
# How long after one signal others are ignored, so that they don't cut the clean-up short.
_CLEAN_UP_SECONDS = 15.0


@contextmanager
def handling_stop_signals(handle: Callable[[int], None]) -> Iterator[None]:
    """One that is ignored, as SIGHUP is under nohup, stays so. The process must end after any of them."""
    was_signalled = False

    def receive(number: int, _frame: object) -> None:
        nonlocal was_signalled
        was_signalled = True
        handle(number)

    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP) if is_main else ()
    before = {
        number: signal.signal(number, receive)
        for number in numbers
        if signal.getsignal(number) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        if was_signalled:
            # On the way out, another Ctrl-C would only add a traceback or replace the exit status.
            signal.signal(signal.SIGINT, signal.SIG_IGN)
        for number, handler in before.items():
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, handler)


@contextmanager
def stopping_cleanly() -> Iterator[None]:
    """Any of the signals raises KeyboardInterrupt, once, so that servers stop and temporary files go."""
    received: list[int] = []
    deaf_until = -math.inf

    def interrupt(number: int) -> None:
        nonlocal deaf_until
        received.append(number)
        if number == signal.SIGHUP and callable(signal.getsignal(signal.SIGTERM)):
            # Uvicorn may have taken SIGTERM over, to stop in its own way.
            signal.raise_signal(signal.SIGTERM)
        elif time.monotonic() > deaf_until:
            deaf_until = time.monotonic() + _CLEAN_UP_SECONDS
            raise KeyboardInterrupt

    try:
        with handling_stop_signals(interrupt):
            yield
    except SystemExit as ending:
        if received and ending.code == INTERRUPTED:
            raise SystemExit(128 + received[0]) from None
        raise
