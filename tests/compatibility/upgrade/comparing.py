"""Compares what two versions show of the same data."""

_FREE_TO_DIFFER = {"expires_in_seconds", "estimated_wait_seconds"}


def differences(released, other, path=""):
    """Where `other` departs from what the release shows. It may have more fields, and more warnings."""
    if path.endswith("/warnings"):
        return [f"{path}: main lacks {warning!r}" for warning in released if warning not in other]
    if isinstance(released, list) and isinstance(other, list) and len(released) == len(other):
        released, other = dict(enumerate(released)), dict(enumerate(other))
    if not (isinstance(released, dict) and isinstance(other, dict)):
        return [] if released == other else [f"{path}: the release has {released!r}, and main {other!r}"]
    return [
        difference
        for name, value in released.items()
        if name not in _FREE_TO_DIFFER
        for difference in differences(value, other.get(name, "no such field"), f"{path}/{name}")
    ]
