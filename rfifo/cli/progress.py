"""A progress bar, which shows only on a terminal and goes when the work is done."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import Progress

from rfifo.cli.output import err


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """Gives what to call with the step, how much of it is done, and how much there is."""
    if not err.is_terminal:
        yield lambda *_: None
        return
    with Progress(console=err, transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("Starting", total=None)

        def show(step: str, done: int, total: int | None) -> None:
            if step != bar.tasks[0].description:
                bar.reset(task, description=step)
            bar.update(task, completed=done, total=total)

        yield show
