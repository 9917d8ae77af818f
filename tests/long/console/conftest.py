from tests.support.pages.console import browser, console, mixed, queue

__all__ = ["browser", "console", "mixed", "queue"]
