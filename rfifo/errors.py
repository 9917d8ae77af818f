"""The error that a person can fix."""

import json


class UserError(Exception):
    """A mistake in a file, flag or setting. The message names the place and the fix."""


def refusal_message(url: str, status: int, body: bytes) -> str:
    """For a command that a running service has refused."""
    try:
        detail = json.loads(body)["detail"]
    except (ValueError, LookupError, TypeError):
        detail = "Check --url."
    fix = (
        " Give an operator's token in RFIFO_TOKEN, or set RFIFO_AUTH_SECRET." if status in (401, 403) else ""
    )
    return f"{url} answered {status}. {detail}{fix}"
