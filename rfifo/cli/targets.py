"""The files that a command writes. None replaces an input, and what one replaces is kept."""

import filecmp
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from rfifo.cli.output import err
from rfifo.errors import UserError


def check_targets(inputs: list[Path | None], targets: dict[str, Path | None]) -> None:
    """To call before work that may be long. `targets` is by flag."""
    in_use = [path for path in inputs if path]
    for flag, target in targets.items():
        if target is None:
            continue
        try:
            if any(_is_same_file(target, other) for other in in_use):
                raise UserError(f"{flag} {target} would overwrite a file of this command. Give another name.")
            if target.is_dir() or not target.parent.is_dir():
                raise UserError(f"{flag} {target}: give the name of a file, in a folder that exists.")
        except OSError as error:
            raise UserError(f"{flag} {target}: {error.strerror}. Give a path that can be written.") from error
        in_use.append(target)


@contextmanager
def keeping_old_file(flag: str, target: Path) -> Iterator[None]:
    """Wraps the writing of `target`, and leaves a copy of content that it changes. No copy, no writing."""
    file = target.resolve()
    try:
        copy = _copy_of(file) if file.is_file() and file.stat().st_size else None
    except OSError as error:
        raise UserError(
            f"{flag} {target}: the file exists, and no copy of it can be kept ({error.strerror}). "
            "Move it away, or give another name."
        ) from error
    try:
        yield
    finally:
        if copy and file.is_file() and filecmp.cmp(copy, file, shallow=False):
            copy.unlink()
        elif copy:
            err.print(f"Kept the earlier {target} as {copy}.")


@contextmanager
def written_whole(flag: str, target: Path) -> Iterator[Path]:
    """Gives a file in a scratch folder beside `target`. It takes that one's place only if all goes well."""
    file = target.resolve()
    if file.exists() and not file.is_file():
        raise UserError(f"{flag} {target} is not a plain file. Give another name.")
    try:
        with TemporaryDirectory(prefix=".rfifo-", dir=file.parent) as folder:
            draft = Path(folder, "draft")
            yield draft
            if file.exists():
                shutil.copymode(file, draft)
            with draft.open("rb") as written:
                os.fsync(written.fileno())
            with keeping_old_file(flag, target):
                draft.replace(file)
    except OSError as error:
        raise UserError(f"{flag} {target} can't be written: {error.strerror}.") from error


def _copy_of(file: Path) -> Path:
    for number in count(1):
        copy = file.with_name(f"{file.name}.bak" if number == 1 else f"{file.name}.{number}.bak")
        with suppress(FileExistsError):
            copy.touch(0o600, exist_ok=False)
            break
    try:
        shutil.copy2(file, copy)
    except OSError:
        copy.unlink()
        raise
    return copy


def _is_same_file(one: Path, other: Path) -> bool:
    return one.samefile(other) if one.exists() and other.exists() else one.resolve() == other.resolve()
