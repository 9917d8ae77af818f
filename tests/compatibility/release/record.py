"""Writes the records of the latest release from this checkout.

Add the released commit to releases.py, and then run it once, with no other change.
"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.compatibility.release import python_api, surface
from tests.compatibility.release.openapi import served_document
from tests.compatibility.release.releases import LATEST


def main():
    LATEST.records.mkdir()
    with TemporaryDirectory() as folder, surface.service_with_webhook(Path(folder)) as service:
        subjects = {subject: getattr(surface, subject)() for subject in surface.DECLARED}
        subjects["metrics"] = surface.metrics(service)
        subjects["json_fields"] = surface.json_fields(service, Path(folder))
        for subject, lines in subjects.items():
            write(f"{subject}.txt", "".join(f"{line}\n" for line in sorted(set(lines))))
        write("openapi.json", served_document(service))
    entries = (f"{json.dumps(name)}: {json.dumps(shape)}" for name, shape in python_api.shapes().items())
    write("python.json", "{\n" + ",\n".join(entries) + "\n}\n")


def write(name, text):
    (LATEST.records / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
