"""Runs luacheck on each whole script, and reports against the files that it was joined from.

A file can't be checked alone, because it uses the locals of its includes.
"""

import re
import subprocess
import sys
from collections import defaultdict
from difflib import SequenceMatcher
from pathlib import Path

from rfifo.dispatch.store.scripting.scripts import ASSEMBLER

ROOT = Path(__file__).parents[2]
LUA = ROOT / "dispatch/store/lua"
EXEMPT = Path(__file__).with_name("exempt_lua.txt")

_INCLUDE = re.compile(r" *--@include (\S+)")
_WARNING = re.compile(r"stdin:(\d+):\d+: \(([EW]\d+)\) (.*)")
# luacheck's codes for a variable or value that is never read, or never set.
_UNUSED = ("W2", "W3")

Place = tuple[str, int]


def written_lines(file: str, included: set[str]) -> list[tuple[Place, str]]:
    lines = []
    for number, text in enumerate((LUA / file).read_text(encoding="utf-8").splitlines(), 1):
        include = _INCLUDE.fullmatch(text)
        if not include:
            lines.append(((file, number), text))
        elif include[1] not in included:
            included.add(include[1])
            lines += written_lines(f"include/{include[1]}.lua", included)
    return lines


def places_by_line(name: str, source: str) -> dict[int, Place]:
    """The lines that scripts.py adds have no place."""
    places, texts = zip(*written_lines(f"{name}.lua", set()), strict=True)
    blocks = SequenceMatcher(None, texts, source.splitlines(), autojunk=False).get_matching_blocks()
    return {block.b + step + 1: places[block.a + step] for block in blocks for step in range(block.size)}


def luacheck(source: str) -> list[tuple[int, str, str]]:
    command = ["luacheck", "-", "--formatter", "plain", "--codes", "--no-color"]
    result = subprocess.run(command, input=source, cwd=ROOT, capture_output=True, text=True)
    warnings = [(int(line), code, message) for line, code, message in _WARNING.findall(result.stdout)]
    if result.returncode and not warnings:
        sys.exit(f"luacheck failed: {result.stdout}{result.stderr}")
    return warnings


def findings(exempt: set[str]) -> list[str]:
    scripts_with_file, scripts_with_warning = defaultdict(set), defaultdict(set)
    for name in ASSEMBLER.names:
        source = ASSEMBLER.whole(name)
        places = places_by_line(name, source)
        for file, _ in places.values():
            scripts_with_file[file].add(name)
        for line, code, message in luacheck(source):
            if line in places or code.startswith("E"):
                scripts_with_warning[*places.get(line, (f"{name}.lua", 1)), code, message].add(name)

    found = []
    for (file, line, code, message), scripts in sorted(scripts_with_warning.items()):
        used_by_another_script = code.startswith(_UNUSED) and scripts != scripts_with_file[file]
        # A syntax error hides every other warning of its script, so no file is exempt from it.
        if code.startswith("E") or not (file in exempt or used_by_another_script):
            found.append(f"{(LUA / file).relative_to(ROOT)}:{line}: ({code}) {message}, in {min(scripts)}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(findings(set(EXEMPT.read_text().splitlines()))) or 0)
