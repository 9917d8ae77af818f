"""Where webhooks go, what signs them and which events they carry, checked at the start.

No error repeats a secret, or the URL, which may hold one.
"""

import base64
from dataclasses import dataclass, field

from standardwebhooks import Webhook

from rfifo.config.settings.serve import Settings
from rfifo.config.settings.urls import exact_url
from rfifo.errors import UserError
from rfifo.service.events.names import followed_types

_SECRET_PREFIX = "whsec_"
# The least that the specification allows.
_MIN_SECRET_BYTES = 24
_SECRET_FORM = (
    f"{_SECRET_PREFIX} and then {_MIN_SECRET_BYTES} or more random bytes in base64. "
    f'Make one with: echo "{_SECRET_PREFIX}$(openssl rand -base64 32)"'
)


@dataclass(frozen=True)
class Target:
    url: str = field(repr=False)
    signers: list[Webhook]
    types: list[str] | None


def webhook_target(settings: Settings) -> Target | None:
    if not settings.webhook_url:
        if settings.webhook_events is not None:
            raise UserError("--webhook-events (RFIFO_WEBHOOK_EVENTS) needs --webhook-url.")
        return None
    if not (url := exact_url(settings.webhook_url.get_secret_value())):
        raise UserError("--webhook-url (RFIFO_WEBHOOK_URL): must be an http:// or https:// URL.")
    if not settings.webhook_secret:
        raise UserError(f"--webhook-url needs RFIFO_WEBHOOK_SECRET: {_SECRET_FORM}")
    secrets = settings.webhook_secret.get_secret_value().split(",")
    signers = [_signer(secret.strip(), number) for number, secret in enumerate(secrets, 1)]
    try:
        types = None if settings.webhook_events is None else followed_types(settings.webhook_events)
    except ValueError as error:
        raise UserError(f"--webhook-events (RFIFO_WEBHOOK_EVENTS): {error}") from None
    return Target(url, signers, types)


def _signer(secret: str, number: int) -> Webhook:
    # The package would skip what is not base64, and sign with a key that no receiver has.
    encoded = secret.removeprefix(_SECRET_PREFIX)
    try:
        key = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        key = b""
    if encoded == secret or len(key) < _MIN_SECRET_BYTES:
        raise UserError(f"RFIFO_WEBHOOK_SECRET: secret {number} must be {_SECRET_FORM}")
    return Webhook(key)
