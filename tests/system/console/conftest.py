from tests.support.console import browser, console, mixed, queue

__all__ = ["browser", "console", "mixed", "queue"]
