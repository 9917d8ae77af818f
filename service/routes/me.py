"""Tells a page who its caller is. With an issuer's own names for roles, it can't read that from the token."""

from pydantic import BaseModel, Field

from rfifo.config.settings.identity import Role
from rfifo.service.routes.endpoint import EVERYONE, Call, Endpoints

routes = Endpoints("access", "/v1")


class Me(BaseModel):
    """The caller, as the service understands the token."""

    role: Role = Field(description="What the caller may do. An open service takes everyone for an operator.")
    subject: str | None = Field(description="The caller's id, or null where the service is open.")


@routes("GET", "/me", EVERYONE)
async def get_me(call: Call) -> Me:
    """The role and id that the service reads from the token."""
    return Me(role=call.caller.role, subject=call.caller.subject)
