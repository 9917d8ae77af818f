"""The released commits, which the release guards and the upgrade run hold main to."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Release:
    commit: str
    # The newest stored format that it reads.
    format: int

    def __str__(self):
        return self.commit[:7]

    @property
    def records(self):
        """The folder with what it offered, as `record.py` wrote it down."""
        return Path(__file__).with_name("released") / str(self)


RELEASES = (
    Release("762a2648ad19ebbc2b4dd99a2368e54e8c3ec17b", format=1),
    Release("110b41b78862cfa98ea8f51e706af166f13b20a6", format=2),
)
FIRST, LATEST = RELEASES[0], RELEASES[-1]


def lost(subject, promises):
    """What a release recorded on this subject, and these promises lack."""
    kept = set(promises)
    return [
        f"{release}: {promise}"
        for release in RELEASES
        for promise in (release.records / f"{subject}.txt").read_text().splitlines()
        if promise not in kept and not _requires_less(promise, kept)
    ]


def _requires_less(promise, kept):
    """What was required may become optional."""
    subject, word, required = promise.partition(" requires ")
    now = [each.removeprefix(subject + word) for each in kept if word and each.startswith(subject + word)]
    return any(set(each.split(", ")) <= {"nothing", *required.split(", ")} for each in now)
