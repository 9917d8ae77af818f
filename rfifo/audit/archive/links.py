"""Checks a file against its own link and against those of its neighbours."""

from rfifo.audit.archive.files import File
from rfifo.audit.archive.report import Report


def damage_to(file: File, following: File | None) -> str | None:
    """None if it is as it was written, as far as the links show."""
    if file.opened.lines is None:
        return "it is cut short, or is not gzip"
    if file.link is None:
        return "it has no link, as when a file is unzipped and zipped again"
    if not file.opened.is_intact:
        return "its events are not those that its link has the hash of"
    if file.signature == "bad":
        return "its signature is wrong, or was taken out"
    if following and following.number == file.number + 1:
        link = following.credible_link
        if link and link.previous != file.opened.hash:
            return f"the link in {following.path} has another hash for it, so one of the two was replaced"
    return None


def check_follows(previous: File, file: File, report: Report) -> bool:
    if file.number <= previous.number:
        report.add("added", file.path, f"its number is no higher than that of {previous.path}")
    elif file.number > previous.number + 1:
        first_seq = previous.link.last.seq + 1 if previous.link else None
        report_missing(file, previous.number + 1, report, first_seq)
    return file.number == previous.number + 1


def report_missing(following: File, number: int, report: Report, first_seq: int | None = None) -> None:
    """For the files from `number` up to the following one. Their day may be unknown."""
    entry, link, last = following.entry, following.link, following.number - 1
    files = f"file {number} is" if number == last else f"files {number} to {last} are"
    events = f", with the events up to {link.first.seq - 1}" if link else ""
    day = "????-??-??" if not link or link.opens_day or number < last else entry.place.day
    path = entry.history.path_of(entry.place._replace(day=day, number=number))
    report.add("missing", path, f"{files} gone{events}, before {following.path}", first_seq)


def check_log_went_on(file: File, report: Report) -> bool:
    """The service itself records where it could not copy the log as one unbroken run."""
    link = file.credible_link
    if link is None:
        return True
    if link.gap:
        first = link.first.seq - link.gap
        lost = f"events {first} to {link.first.seq - 1} left the log before they were archived"
        report.add("gap", file.path, lost, first)
    if link.fork_after is not None:
        taken = f"Redis took back the archived events after {link.fork_after}, and used their numbers again"
        report.add("fork", file.path, taken, link.fork_after + 1)
    return not link.breaks_the_log


def numbers_due(previous: File | None, file: File, following: File | None) -> tuple[int | None, int | None]:
    """The first and last `seq` that it should hold. A sound neighbour's word comes before its own."""
    link, later = file.link, following and following.credible_link
    first, last = (link.first.seq, link.last.seq) if link else (None, None)
    if previous and previous.link and not (link and link.breaks_the_log):
        first = previous.link.last.seq + 1
    if following and following.number == file.number + 1 and later and not later.breaks_the_log:
        last = later.first.seq - 1
    return first, last
