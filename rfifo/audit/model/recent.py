"""A mapping that forgets, so that the audit's memory does not grow with the log."""

from typing import Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Recent(Generic[Key, Value]):
    """An entry outlasts the next call of `age`, and is gone after the one that follows."""

    def __init__(self) -> None:
        self._young: dict[Key, Value] = {}
        self._old: dict[Key, Value] = {}

    def __setitem__(self, key: Key, value: Value) -> None:
        self._young[key] = value

    def get(self, key: Key) -> Value | None:
        return self._young[key] if key in self._young else self._old.get(key)

    def pop(self, key: Key) -> Value | None:
        return self._young.pop(key, self._old.pop(key, None))

    def age(self) -> None:
        self._young, self._old = {}, self._young
