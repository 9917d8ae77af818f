"""The roles, and an issuer's own names for them."""

from typing import Literal, get_args

Role = Literal["driver", "rider", "platform", "operator", "viewer"]
# A token with several roles acts as the first of these that it has.
PRECEDENCE: tuple[Role, ...] = ("operator", "platform", "viewer", "driver", "rider")


def parse_role_map(text: str) -> dict[str, str]:
    """From `Drivers=driver,Ops=operator`."""
    roles: dict[str, str] = {}
    for pair in text.split(","):
        name, _, role = (part.strip() for part in pair.rpartition("="))
        if not name or role not in get_args(Role):
            raise ValueError(
                f"must be pairs such as Ops=operator, each ending in one of {', '.join(PRECEDENCE)}"
            )
        if roles.setdefault(name, role) != role:
            raise ValueError(f"gives {name} two roles")
    return roles
