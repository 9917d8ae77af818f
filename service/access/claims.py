"""Finds the role, the id and the audience in a token whose signature has been checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from pydantic import FiniteFloat, TypeAdapter, ValidationError

from rfifo.config.settings.identity import MAX_ID_LENGTH, Id
from rfifo.config.settings.roles import PRECEDENCE, Role
from rfifo.config.settings.serve import Settings
from rfifo.service.problems import Problem

Claims = Mapping[str, Any]

_ID = TypeAdapter(Id)
_SECONDS = TypeAdapter(FiniteFloat)


@dataclass(frozen=True)
class ClaimReader:
    """With no arguments, it reads the service's own shape: one `role`, and a `sub` that is text."""

    role_claim: str | None = None
    role_map: Mapping[str, Role] = field(default_factory=dict)
    subject_claim: str | None = None
    audience_claim: str | None = None

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(
            settings.auth_role_claim,
            settings.auth_role_map,
            settings.auth_subject_claim,
            settings.auth_audience_claim,
        )

    def role(self, claims: Claims) -> Role:
        name = self.role_claim or "role"
        given = _required(claims, name)
        names = _texts(given) if self.role_claim or self.role_map or isinstance(given, str) else []
        # With a map, a group that the issuer happens to call "operator" is nothing here.
        held = [self.role_map.get(each) for each in names] if self.role_map else names
        for role in PRECEDENCE:
            if role in held:
                return role
        if self.role_map:
            raise _wrong(name, "has no name that is in --auth-role-map")
        raise _wrong(name, f"is not one of {', '.join(PRECEDENCE)}")

    def subject(self, claims: Claims) -> str:
        name = self.subject_claim or "sub"
        given = _required(claims, name)
        try:
            return _ID.validate_python(str(given) if self.subject_claim and type(given) is int else given)
        except ValidationError:
            raise _wrong(
                name, f"is not an id: text of up to {MAX_ID_LENGTH} characters, with no slash"
            ) from None

    def check_audience(self, claims: Claims, audience: str) -> None:
        name = self.audience_claim or "aud"
        if audience not in _texts(_required(claims, name)):
            raise _wrong(name, "does not name this service's --auth-audience")


def seconds(claims: Claims, name: str) -> float:
    try:
        return _SECONDS.validate_python(_required(claims, name))
    except ValidationError:
        raise _wrong(name, "is not a time in seconds") from None


def products(claims: Claims) -> tuple[str, ...]:
    """Any shape passes, since an issuer may have a claim of this name for another purpose."""
    given = claims.get("products")
    return tuple(given.replace(",", " ").split() if isinstance(given, str) else _texts(given))


def _find(claims: object, name: str) -> object:
    """A dot may be part of a key or a step into an object. The longest key wins."""
    if not isinstance(claims, Mapping):
        return None
    if name in claims:
        return claims[name]
    key = max((key for key in claims if name.startswith(f"{key}.")), key=len, default=None)
    return None if key is None else _find(claims[key], name[len(key) + 1 :])


def _required(claims: Claims, name: str) -> object:
    if (value := _find(claims, name)) is None:
        raise _wrong(name, "is missing")
    return value


def _texts(value: object) -> list[str]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str)]


def _wrong(name: str, fault: str) -> Problem:
    return Problem("unauthorized", f"The token's {name} claim {fault}.")
