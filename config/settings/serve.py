"""The settings of `serve`. Each is a flag, and an RFIFO_* variable."""

import ipaddress
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SecretStr, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from rfifo.config.fields import message_of
from rfifo.config.samples import SAMPLE_FILE
from rfifo.config.settings.roles import Role, parse_role_map
from rfifo.errors import UserError

LogLevel = Literal["debug", "info", "warning", "error"]


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state").expanduser() / "rfifo"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="RFIFO_", env_ignore_empty=True, frozen=True, allow_inf_nan=False
    )

    config: Path = SAMPLE_FILE
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: int = Field(1, ge=1, le=256)
    # Longer than a proxy keeps an idle connection, so that the proxy is the one to close it.
    keep_alive_seconds: int = Field(75, ge=1, le=86_400)
    redis_url: SecretStr | None = None
    data_dir: Path = Field(default_factory=_default_data_dir)
    wait_for_replicas: int = Field(0, ge=0, le=100)

    auth_secret: SecretStr | None = None
    jwks_url: str | None = Field(None, pattern=r"^https?://", repr=False)
    auth_issuer: str | None = None
    auth_role_claim: str | None = None
    auth_role_map: Annotated[dict[str, Role], NoDecode] = {}
    auth_subject_claim: str | None = None
    auth_audience_claim: str | None = None
    auth_audience: str | None = None
    cors_origins: Annotated[list[str], NoDecode] = []

    rate_limit: float = Field(10.0, gt=0)
    rate_burst: int = Field(50, ge=1)
    streams_per_caller: int = Field(5, ge=1)
    max_streams: int = Field(20_000, ge=1)

    webhook_url: SecretStr | None = None
    webhook_secret: SecretStr | None = None
    webhook_events: str | None = None

    log_level: LogLevel = "info"
    access_log: bool = False

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _split_at_commas(cls, origins: object) -> object:
        if not isinstance(origins, str):
            return origins
        return [origin.strip().rstrip("/") for origin in origins.split(",") if origin.strip()]

    @field_validator("auth_role_map", mode="before")
    @classmethod
    def _read_role_map(cls, roles: object) -> object:
        return parse_role_map(roles) if isinstance(roles, str) else roles

    @field_validator("auth_audience")
    @classmethod
    def _need_audience(cls, audience: str | None, info: ValidationInfo) -> str | None:
        given = {name for name, value in info.data.items() if value}
        reads_claims = given & {"auth_role_claim", "auth_role_map", "auth_subject_claim"}
        if not audience and ("auth_audience_claim" in given or ("jwks_url" in given and reads_claims)):
            raise ValueError(
                "is needed with the claim settings, or tokens meant for other services would pass"
            )
        return audience

    @classmethod
    def load(cls, **flags: Any) -> Self:
        """Flags that are given win over variables."""
        try:
            return cls(**{name: value for name, value in flags.items() if value is not None})
        except ValidationError as error:
            found = error.errors()[0]
            name = str(found["loc"][0])
            setting = f"--{name.replace('_', '-')} (RFIFO_{name.upper()})"
            # The cause is dropped because it shows the value, which may be a secret.
            raise UserError(f"{setting}: {message_of(found)}") from None

    @property
    def is_open(self) -> bool:
        return not (self.auth_secret or self.jwks_url)
