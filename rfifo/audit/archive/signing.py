"""Reports the links that no given key vouches for, with one finding for all that are alike."""

from rfifo.audit.archive.files import File
from rfifo.audit.archive.report import Kind, Report


class Alike:
    """Files with the same fault, which may be all of them."""

    def __init__(self) -> None:
        self.count, self._first, self._last = 0, "", ""

    def add(self, file: File) -> None:
        self.count, self._first, self._last = self.count + 1, self._first or file.path, file.path

    def report(self, kind: Kind, message: str, report: Report) -> None:
        if self.count:
            others = f" The same goes for {self.count - 1:,} more, up to {self._last}." * (self.count > 1)
            report.add(kind, self._first, message + others)


class Signing:
    """Of one history."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._by_other_keys: dict[str, Alike] = {}
        # Since the last good signature.
        self._unsigned = Alike()
        self._covered = 0

    def take(self, file: File) -> None:
        if file.signature == "good":
            self._report.good_signatures += 1
            self._covered += self._unsigned.count
            self._unsigned = Alike()
        elif file.link and file.link.key_id is None:
            self._unsigned.add(file)
        elif file.link and file.signature == "by_another_key":
            self._by_other_keys.setdefault(str(file.link.key_id), Alike()).add(file)

    def finish(self, history: str, *, has_keys: bool) -> None:
        report = self._report
        if not has_keys:
            if self._by_other_keys:
                report.notes.append(f"History {history} is signed. Give --public-key to check that.")
            return
        for key_id, files in self._by_other_keys.items():
            files.report("signature", f"it is signed by a key that was not given, {key_id!r}.", report)
        self._unsigned.report(
            "signature", "it is not signed, and no later link by a given key covers it.", report
        )
        if self._covered:
            report.notes.append(
                f"Unsigned links of history {history} that a later signature covers: {self._covered:,}."
            )
