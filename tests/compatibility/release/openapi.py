"""Writes docs/openapi.json from the routes, so that a change to the API shows in a diff."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.programs import ROOT
from tests.support.service import Service

DOCUMENT = ROOT / "docs/openapi.json"


def served_document(service: Service) -> str:
    return json.dumps(service.http.get("/openapi.json").json(), indent=2, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    with TemporaryDirectory() as folder, Service(Path(folder)) as running:
        DOCUMENT.write_text(served_document(running), encoding="utf-8")
