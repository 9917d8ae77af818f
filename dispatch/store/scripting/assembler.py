"""Joins Lua files into what Redis can run: each script by itself, or all in one library of Redis Functions.

Every file is an ordinary Lua module, which takes others with `require 'folder.name'`. Its text is the same
both ways. A script is a module that returns a function of KEYS and ARGV, and its first line gives its flags.
"""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from pathlib import Path

_REQUIRE = re.compile(r"\brequire '([\w.]+)'")


@dataclass(frozen=True, slots=True)
class Library:
    name: str
    source: str

    def function(self, script: str) -> str:
        return f"{self.name}_{script}"


class Assembler:
    """`shared` becomes the module of that name."""

    def __init__(self, folder: Path, shared: Mapping[str, object]) -> None:
        self.loader = (folder / "loader.lua").read_text("utf-8")
        self._modules = {"shared": f"return {_in_lua(shared)}\n"}
        for path in folder.glob("lib/*/*.lua"):
            self._modules[f"{path.parent.name}.{path.stem}"] = path.read_text("utf-8")
        # With a "#!lua" line, a full or read-only server refuses the script before its first write.
        self.shebangs: dict[str, str] = {}
        for path in sorted(folder.glob("scripts/*/*.lua")):
            self.shebangs[path.stem], self._modules[path.stem] = path.read_text("utf-8").split("\n", 1)

    def script(self, name: str) -> str:
        return f"{self.shebangs[name]}\n{self._with_modules([name])}return require('{name}')(KEYS, ARGV)\n"

    def library(self) -> Library:
        modules = self._with_modules(self.shebangs)
        digest = hashlib.blake2b(f"{self.shebangs}{modules}".encode(), digest_size=6).hexdigest()
        name = f"rfifo_{digest}"
        functions = "".join(
            f"redis.register_function{{ function_name = '{name}_{script}', flags = {_flags(shebang)},\n"
            f"  callback = function(keys, argv) return require('{script}')(keys, argv) end }}\n"
            for script, shebang in self.shebangs.items()
        )
        return Library(name, f"#!lua name={name}\n{modules}{functions}")

    def _with_modules(self, scripts: Iterable[str]) -> str:
        """The loader, and each module that the scripts need. A circle of them raises CycleError."""
        needs: dict[str, list[str]] = {}
        unread = list(scripts)
        while unread:
            if (name := unread.pop()) not in needs:
                needs[name] = _REQUIRE.findall(self._modules[name])
                unread += needs[name]
        return self.loader + "".join(
            f"sources['{name}'] = function()\n{self._modules[name]}end\n"
            for name in TopologicalSorter(needs).static_order()
        )


def _flags(shebang: str) -> str:
    return _in_lua([flag for flag in shebang.partition("flags=")[2].split(",") if flag])


def _in_lua(value: object) -> str:
    """For the project's own names and figures, which need no escapes."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{name} = {_in_lua(each)}" for name, each in value.items()) + " }"
    if isinstance(value, Sequence) and not isinstance(value, str):
        return "{ " + ", ".join(map(_in_lua, value)) + " }"
    return repr(value)
