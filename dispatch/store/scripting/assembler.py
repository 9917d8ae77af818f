"""Joins Lua files into scripts that Redis can run: each by itself, or all in one library of Redis Functions.

A script's first line gives its flags, and `--@include NAME` pulls a shared part in, once. An include holds
only `local function`s and one-line `local`s, so every way out of a script is a `return` in its own file.

By itself, a script builds its functions anew on each call, which is why scripts include the dispatcher after
their quick ways out. The library builds them once, and sets only the other locals on each call.

A script that writes is run inside `atomically`, of include/atomic.lua. Reads leave nothing to undo, so they
are made to go to Redis directly, and not through its `call`.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

_INCLUDE = re.compile(r"^--@include (\w+)\n", re.MULTILINE)
_COMMENT = re.compile(r"^ *--.*$", re.MULTILINE)
_FUNCTION = re.compile(r"^local function (\w+)\(.*\n(?:(?:  .*)?\n)*end\n", re.MULTILINE)
_VARIABLES = re.compile(r"^local (?!function )(\w+(?:, \w+)*)(?: = (.*))?$", re.MULTILINE)
_READ = re.compile(
    r"(?<![.\w])(?=call\('(EXISTS|GET|HEXISTS|HGET|HGETALL|HKEYS|HMGET|SMEMBERS|TIME|XLEN|XRANGE|XREVRANGE"
    r"|ZCARD|ZCOUNT|ZRANGE|ZRANGEBYSCORE|ZRANK|ZSCAN|ZSCORE)')"
)
_NAME_TO_COME = "@library@"


@dataclass(frozen=True, slots=True)
class Library:
    name: str
    source: str

    def function(self, script: str) -> str:
        return f"{self.name}_{script}"


class Assembler:
    """`constants` and `keys` give Lua expressions by name. A key is worked out on each call that uses it."""

    def __init__(self, folder: Path, constants: Mapping[str, object], keys: Mapping[str, str]) -> None:
        self._scripts = {path.stem: path.read_text("utf-8") for path in sorted(folder.glob("*.lua"))}
        self._includes = {path.stem: path.read_text("utf-8") for path in (folder / "include").glob("*.lua")}
        self._constants = constants
        self._keys = keys
        self.names = list(self._scripts)

    def whole(self, name: str) -> str:
        """The script as it is written."""
        return self._alone(*self._parts(name))

    def trimmed(self, name: str) -> str:
        """The script without the functions that it never calls."""
        shebang, body = self._parts(name)
        return self._alone(shebang, _without_unused_functions(_READ.sub("redis.", body)))

    def library(self) -> Library:
        includes: dict[str, None] = {}
        for script in self._scripts.values():
            self._in_order_of_need(script, includes)
        source = "\n".join(
            [
                f"#!lua name={_NAME_TO_COME}",
                *_locals(self._constants, self._constants),
                f"local {', '.join(self._keys)}",
                *map(self._in_own_block, includes),
                *map(self._registration, self.names),
            ]
        )
        source = _READ.sub("redis.", source)
        name = "rfifo_" + hashlib.blake2b(source.encode(), digest_size=6).hexdigest()
        return Library(name, source.replace(_NAME_TO_COME, name))

    def _in_order_of_need(self, source: str, found: dict[str, None]) -> None:
        for name in _INCLUDE.findall(source):
            if name not in found:
                self._in_order_of_need(self._includes[name], found)
                found[name] = None

    def _in_own_block(self, include: str) -> str:
        """Lua allows 200 locals in one scope, so an include shares only the functions that others name."""
        source = _INCLUDE.sub("", self._includes[include])
        others = (text for name, text in self._includes.items() if name != include)
        variables = dict(_VARIABLES.findall(source))
        named = _words("\n".join(["atomically", *variables.values(), *self._scripts.values(), *others]))
        shared = [name for name in _FUNCTION.findall(source) if name in named]
        for name in shared:
            source = source.replace(f"local function {name}(", f"function {name}(")
        declarations = "".join(f"local {names}\n" for names in (*variables, *shared))
        return f"{declarations}do\n{_VARIABLES.sub('', source)}end"

    def _registration(self, name: str) -> str:
        shebang, body = self._scripts[name].split("\n", 1)
        flags = ", ".join(f"'{flag}'" for flag in shebang.partition("flags=")[2].split(",") if flag)
        used = _words(_without_unused_functions(self._parts(name)[1]))
        variables = _VARIABLES.findall(self._expand(self._include_lines(name), set()))
        return "\n".join(
            [
                # A function of its own, because Lua lets one function use only 60 outer locals.
                "do local function prepare(KEYS, ARGV)",
                *(f"{key} = {value}" for key, value in self._keys.items() if key in used),
                *(f"{names} = {values or 'nil'}" for names, values in variables),
                "end",
                f"redis.register_function{{ function_name = '{_NAME_TO_COME}_{name}', flags = {{ {flags} }},",
                "callback = function(KEYS, ARGV) prepare(KEYS, ARGV)",
                self._guarded(name, _INCLUDE.sub("", body)),
                "end } end",
            ]
        )

    def _parts(self, name: str) -> tuple[str, str]:
        shebang, body = self._scripts[name].split("\n", 1)
        if not self._is_atomic(name):
            return shebang, self._expand(body, set())
        return shebang, self._includes["atomic"] + self._guarded(name, self._expand(body, {"atomic"}))

    def _is_atomic(self, name: str) -> bool:
        return "no-writes" not in self._scripts[name].partition("\n")[0] and bool(self._include_lines(name))

    def _guarded(self, name: str, body: str) -> str:
        return f"return atomically(function()\n{body}end)\n" if self._is_atomic(name) else body

    def _alone(self, shebang: str, body: str) -> str:
        # With a "#!lua" line, a full or read-only server refuses the script before its first write.
        used = _words(body)
        return "\n".join([shebang, *_locals(self._constants, used), *_locals(self._keys, used), body])

    def _include_lines(self, name: str) -> str:
        return "".join(match[0] for match in _INCLUDE.finditer(self._scripts[name]))

    def _expand(self, source: str, included: set[str]) -> str:
        def include_once(match: re.Match[str]) -> str:
            if match[1] in included:
                return ""
            included.add(match[1])
            return self._expand(self._includes[match[1]], included)

        return _INCLUDE.sub(include_once, source)


def _locals(values: Mapping[str, object], wanted: Iterable[str]) -> list[str]:
    return [f"local {name} = {value}" for name, value in values.items() if name in wanted]


def _words(source: str) -> Counter[str]:
    # The other keys are made from the queue's.
    return Counter(["queue_key", *re.findall(r"\w+", _COMMENT.sub("", source))])


def _without_unused_functions(source: str) -> str:
    uses = _words(source)
    # A function can be called only by those after it.
    for match in reversed(list(_FUNCTION.finditer(source))):
        if uses[match[1]] == 1:
            uses.subtract(_words(match[0]))
            source = source[: match.start()] + source[match.end() :]
    return source
