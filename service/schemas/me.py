"""Who the caller is."""

from pydantic import BaseModel, Field

from rfifo.config.settings.identity import Role


class Me(BaseModel):
    """The caller, as the service understands the token."""

    role: Role = Field(description="What the caller may do. An open service takes everyone for an operator.")
    subject: str | None = Field(description="The caller's id, or null where the service is open.")
