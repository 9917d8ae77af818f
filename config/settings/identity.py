"""Ids and roles, and the tokens that carry them."""

import time
import warnings
from collections.abc import Sequence
from typing import Annotated

import jwt
from pydantic import Field

from rfifo.config.fields import in_words
from rfifo.config.settings.roles import Role as Role
from rfifo.config.settings.serve import Settings
from rfifo.errors import UserError

# A token with this `kid`, signed with the secret, has our own claims whatever the claim settings say.
OWN_KEY_ID = "rfifo"
MAX_ID_LENGTH = 128
# An id is one segment of a URL's path.
Id = Annotated[
    str,
    Field(min_length=1, max_length=MAX_ID_LENGTH, pattern=r"^\.*[^\x00-\x1f\x7f/.][^\x00-\x1f\x7f/]*$"),
    in_words(
        f"text of 1 to {MAX_ID_LENGTH} characters, with no slash or control character, and not only dots"
    ),
]

# `serve` says this once, at its start.
warnings.filterwarnings("ignore", category=jwt.InsecureKeyLengthWarning)


def sign_token(
    settings: Settings, role: Role, subject: str, seconds: float, products: Sequence[str] = ()
) -> str:
    if not settings.auth_secret:
        raise UserError("RFIFO_AUTH_SECRET is not set. Set it to the secret that the service has.")
    claims = {"sub": subject, "role": role, "exp": int(time.time() + seconds)}
    optional = {"iss": settings.auth_issuer, "aud": settings.auth_audience, "products": list(products)}
    claims |= {name: value for name, value in optional.items() if value}
    return jwt.encode(claims, settings.auth_secret.get_secret_value(), "HS256", {"kid": OWN_KEY_ID})
