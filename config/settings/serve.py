"""The settings of `serve`. Each is a flag, and an RFIFO_* variable."""

import ipaddress
import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, SecretStr, ValidationError, ValidationInfo, field_validator, model_validator
from pydantic_settings import BaseSettings, NoDecode, PydanticBaseSettingsSource, SettingsConfigDict

from rfifo.config.fields import message_of
from rfifo.config.samples import SAMPLE_FILE
from rfifo.config.settings import variables
from rfifo.config.settings.roles import Role, parse_role_map
from rfifo.errors import UserError

LogLevel = Literal["debug", "info", "warning", "error"]
# As a host: each address of each family that the machine has.
EVERY_ADDRESS = "*"


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state").expanduser() / "rfifo"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _secret() -> Any:
    """A setting that is never shown, and that may come from a file."""
    return Field(None, repr=False)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=variables.PREFIX,
        env_ignore_empty=True,
        frozen=True,
        allow_inf_nan=False,
        hide_input_in_errors=True,
    )

    config: Path = SAMPLE_FILE
    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: int = Field(1, ge=1, le=256)
    # Longer than a proxy keeps an idle connection, so that the proxy is the one to close it.
    keep_alive_seconds: int = Field(75, ge=1, le=86_400)
    redis_url: SecretStr | None = _secret()
    redis_password: SecretStr | None = _secret()
    redis_sentinel_password: SecretStr | None = _secret()
    data_dir: Path = Field(default_factory=_default_data_dir)
    wait_for_replicas: int = Field(0, ge=0, le=100)

    auth_secret: SecretStr | None = _secret()
    jwks_url: str | None = _secret()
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

    webhook_url: SecretStr | None = _secret()
    webhook_secret: SecretStr | None = _secret()
    webhook_events: str | None = None

    archive: str | None = None
    archive_seconds: float = Field(60.0, ge=0.1, le=86_400)
    signing_key: Path | None = None

    log_level: LogLevel = "info"
    access_log: bool = False

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        secrets = variables.SecretFiles(settings_cls)
        return init_settings, secrets, env_settings, dotenv_settings, file_secret_settings

    @model_validator(mode="before")
    @classmethod
    def _read_as_meant(cls, given: dict[str, Any]) -> dict[str, Any]:
        # An issuer may sign with the secret's newline, so that one stays as it is.
        return {
            name: variables.trimmed(value) or value
            if isinstance(value, str) and name != "auth_secret"
            else value
            for name, value in given.items()
            if not variables.is_service_link(variables.PREFIX + name.upper(), str(value))
        }

    @field_validator("auth_secret", "redis_password", "redis_sentinel_password")
    @classmethod
    def _not_blank(cls, secret: SecretStr | None) -> SecretStr | None:
        if secret and not variables.trimmed(secret.get_secret_value()):
            raise ValueError("has nothing but white space")
        return secret

    @field_validator("jwks_url")
    @classmethod
    def _need_web_address(cls, url: str | None) -> str | None:
        if url is not None and not url.lower().startswith(("http://", "https://")):
            raise ValueError("must start with https:// or http://")
        return url

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_any_case(cls, level: object) -> object:
        return {"warn": "warning"}.get(level.lower(), level.lower()) if isinstance(level, str) else level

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
            variable = variables.PREFIX + name.upper()
            has_flag = not name.endswith(("_secret", "_password"))
            setting = f"--{name.replace('_', '-')} ({variable})" if has_flag else variable
            # A misspelt variable may be why. The cause is dropped because it holds the value.
            raise UserError(
                "\n".join([f"{setting}: {message_of(found)}", *cls.unknown_variables()])
            ) from None

    @classmethod
    def variable_names(cls) -> set[str]:
        """Those that any command reads."""
        names = {variables.PREFIX + name.upper() for name in cls.model_fields}
        secrets = {*variables.secret_variables(cls).values(), variables.TOKEN_VARIABLE}
        return names | secrets | {name + variables.FILE_SUFFIX for name in secrets}

    @classmethod
    def unknown_variables(cls) -> list[str]:
        """A warning for each."""
        return variables.unknown_variables(cls.variable_names())

    @property
    def auth_secret_forms(self) -> list[str]:
        """The secret as it was given, and as an issuer has it who does or does not keep a file's newline."""
        if not self.auth_secret:
            return []
        given = self.auth_secret.get_secret_value()
        bare = variables.trimmed(given)
        return list(dict.fromkeys([given, bare, f"{bare}\n"]))

    @property
    def is_open(self) -> bool:
        return not (self.auth_secret or self.jwks_url)
