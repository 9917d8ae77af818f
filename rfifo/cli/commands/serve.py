"""`rfifo serve` and `rfifo token`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic import TypeAdapter, ValidationError

from rfifo.cli.remote import load_settings
from rfifo.config.fields import Name
from rfifo.config.settings.identity import Id, Role, sign_token
from rfifo.config.settings.serve import LogLevel, Settings
from rfifo.errors import UserError


def _flag(name: str, text: str, metavar: str | None = None) -> Any:
    """A flag whose default is the setting's own."""
    default = Settings.model_fields[name].default
    shown = f" Default: {default}." if type(default) in (int, float, str) else ""
    return typer.Option(help=text + shown, metavar=metavar, show_default=False, case_sensitive=False)


HostFlag = Annotated[str | None, _flag("host", "The address to listen on, or '*' for all, in IPv4 and IPv6.")]
PortFlag = Annotated[int | None, _flag("port", "The port to listen on; 0 picks a free one.")]
SigningKeyFlag = Annotated[
    Path | None, _flag("signing_key", "An Ed25519 private key in PEM, to sign the archive with.", "FILE")
]


def serve(
    context: typer.Context,
    config: Annotated[
        Path | None, _flag("config", "A queue file. Default: the O'Hare sample.", "FILE")
    ] = None,
    host: HostFlag = None,
    port: PortFlag = None,
    workers: Annotated[int | None, _flag("workers", "Processes to serve with.")] = None,
    redis_url: Annotated[
        str | None,
        _flag("redis_url", "Redis 7 or Valkey, alone, Sentinel or Cluster. Default: embedded.", "URL"),
    ] = None,
    data_dir: Annotated[
        Path | None, _flag("data_dir", "The embedded server's data. Default: ~/.local/state/rfifo.", "DIR")
    ] = None,
    wait_for_replicas: Annotated[
        int | None, _flag("wait_for_replicas", "Redis replicas that must hold a change before the reply.")
    ] = None,
    jwks_url: Annotated[str | None, _flag("jwks_url", "The public keys that check tokens.", "URL")] = None,
    auth_issuer: Annotated[str | None, _flag("auth_issuer", "The iss that tokens must have.")] = None,
    auth_audience: Annotated[str | None, _flag("auth_audience", "The aud that tokens must have.")] = None,
    auth_role_claim: Annotated[
        str | None, _flag("auth_role_claim", "The claim with a role or a list of them. Default: role.")
    ] = None,
    auth_role_map: Annotated[
        str | None, _flag("auth_role_map", "The issuer's names for roles: Drivers=driver,Ops=operator.")
    ] = None,
    auth_subject_claim: Annotated[
        str | None, _flag("auth_subject_claim", "The claim with the caller's id. Default: sub.")
    ] = None,
    auth_audience_claim: Annotated[
        str | None, _flag("auth_audience_claim", "The claim with the audience. Default: aud.")
    ] = None,
    keep_alive_seconds: Annotated[
        int | None, _flag("keep_alive_seconds", "How long an idle connection stays open.")
    ] = None,
    cors_origins: Annotated[
        str | None, _flag("cors_origins", "Web origins that may call, with commas between.")
    ] = None,
    rate_limit: Annotated[float | None, _flag("rate_limit", "Calls a second, a driver or rider.")] = None,
    rate_burst: Annotated[int | None, _flag("rate_burst", "Calls at once, a driver or rider.")] = None,
    streams_per_caller: Annotated[
        int | None, _flag("streams_per_caller", "Open streams, a driver or rider.")
    ] = None,
    max_streams: Annotated[int | None, _flag("max_streams", "Open streams, a worker.")] = None,
    webhook_url: Annotated[
        str | None, _flag("webhook_url", "Where to post events. It needs RFIFO_WEBHOOK_SECRET.", "URL")
    ] = None,
    webhook_events: Annotated[
        str | None, _flag("webhook_events", "The types to post, with commas between. Default: all.", "TYPES")
    ] = None,
    archive: Annotated[
        str | None, _flag("archive", "A folder or an s3:// address, to copy every log to.", "URL")
    ] = None,
    archive_seconds: Annotated[
        float | None, _flag("archive_seconds", "The longest wait between two copies.")
    ] = None,
    signing_key: SigningKeyFlag = None,
    log_level: Annotated[LogLevel | None, _flag("log_level", "The least level to log.")] = None,
    access_log: Annotated[bool | None, _flag("access_log", "Log every reply.")] = None,
) -> None:
    """Run the service.

    Each flag is also a variable: --redis-url is RFIFO_REDIS_URL. RFIFO_AUTH_SECRET turns tokens on; it has no
    flag, because other users of a machine can read flags. A secret can come from a file, as in
    RFIFO_AUTH_SECRET_FILE.
    """
    settings = Settings.load(**context.params)
    # The other commands start sooner without the web framework.
    from rfifo.service import server

    server.serve(settings)


def token(
    role: Annotated[Role, typer.Option(help="What the token may do.")],
    subject: Annotated[str, typer.Option(metavar="ID", help="The driver, rider, system or operator.")],
    minutes: Annotated[float, typer.Option(min=0.01, max=1e7, help="How long it lasts.")] = 60,
    product: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A product that the driver may serve. Repeatable."),
    ] = None,
) -> None:
    """Print a token signed with RFIFO_AUTH_SECRET."""
    _check("--subject", Id, subject)
    for name in product or ():
        _check("--product", Name, name)
    if product and role != "driver":
        raise UserError("--product says what a driver may serve. Give --role driver, or leave it out.")
    print(sign_token(load_settings(), role, subject, minutes * 60, product or ()))


def _check(flag: str, kind: Any, value: str) -> None:
    try:
        TypeAdapter(kind).validate_python(value)
    except ValidationError as error:
        raise UserError(f"{flag} {error.errors()[0]['msg']}.") from None
