"""Tells a page who its caller is. With an issuer's own names for roles, it can't read that from the token."""

from rfifo.service.http.endpoint import EVERYONE, Call, Endpoints
from rfifo.service.schemas.me import Me

routes = Endpoints("access", "/v1")


@routes("GET", "/me", EVERYONE)
async def get_me(call: Call) -> Me:
    """The role and id that the service reads from the token."""
    return Me(role=call.caller.role, subject=call.caller.subject)
