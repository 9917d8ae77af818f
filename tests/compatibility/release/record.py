"""Writes the records of the latest release from this checkout. Run it once, at that commit."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.compatibility.release import python_api, surface
from tests.compatibility.release.openapi import served_document
from tests.compatibility.release.releases import LATEST
from tests.support.service import Service


def main():
    LATEST.records.mkdir()
    with TemporaryDirectory() as folder, Service(Path(folder)) as service:
        facts = {subject: getattr(surface, subject)() for subject in surface.DECLARED}
        facts |= {
            "metrics": surface.metrics(service),
            "json_fields": surface.json_fields(service, Path(folder)),
        }
        for subject, lines in facts.items():
            (LATEST.records / f"{subject}.txt").write_text(
                "".join(f"{line}\n" for line in sorted(set(lines)))
            )
        (LATEST.records / "openapi.json").write_text(served_document(service), encoding="utf-8")
    shapes = (
        f"{json.dumps(name)}: {json.dumps(python_api.call_shape(python_api.find(name)))}"
        for name in sorted(set(python_api.public_names()))
    )
    (LATEST.records / "python.json").write_text("{\n" + ",\n".join(shapes) + "\n}\n")


if __name__ == "__main__":
    main()
