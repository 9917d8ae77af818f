"""openapi-generator makes a client in each language, with the manual's options, and those that run can read.

A client gets a queue with a match. It prints the page's cursor, the queue's products, the outcomes of two
heartbeats, and who accepted.
"""

import re
import shutil
from pathlib import Path

import pytest

from tests.compatibility.release.openapi import DOCUMENT
from tests.long.clients.tools import need_file, run
from tests.support.programs import PROGRAMS, ROOT, need_program

READERS = Path(__file__).with_name("openapi_generator")
COMPILERS = PROGRAMS / "compilers/bin"
GSON = Path("/usr/share/java/gson.jar")
PRINTED = "last-page xl waiting unknown_driver ann\n"
# A run this short is over before Java's second compiler pays off.
SHORT_RUN = "-XX:TieredStopAtLevel=1"


@pytest.fixture(scope="module")
def queue(service):
    ring = [[0, 0], [0.01, 0], [0.01, 0.01], [0, 0]]
    made = service.new_queue(products={"xl": {}}, lot={"type": "Polygon", "coordinates": [ring]})
    inside = {"latitude": 0.002, "longitude": 0.008}
    made.join("ann", **inside)
    made.answer(made.request()["offer"], "accept")
    made.join("bob", products=["xl"], **inside)
    return made


def generate(folder, language):
    manual = (ROOT / "docs/connect/api.md").read_text()
    [options] = re.findall(rf"^\| .*`{language}`.* \| (.*) \|$", manual, re.MULTILINE)
    flags = [f"--additional-properties={each}" for each in re.findall(r"`(\w+=\w+)`", options)]
    need_program("java")
    command = (
        need_program("openapi-generator-cli"),
        "generate",
        "-i",
        DOCUMENT,
        "-g",
        language,
        "-o",
        folder,
    )
    only_code = "--global-property=apiTests=false,modelTests=false,apiDocs=false,modelDocs=false"
    run(folder, *command, only_code, *flags, JAVA_OPTS=SHORT_RUN)


def test_python(service, queue, tmp_path):
    generate(tmp_path, "python")
    # The generator's own environment has what its clients need.
    python = Path(need_program("openapi-generator-cli")).resolve().with_name("python")
    assert (
        run(tmp_path, python, shutil.copy(READERS / "read.py", tmp_path), service.url, queue.name) == PRINTED
    )


def test_typescript(service, queue, tmp_path):
    node, tsc = need_program("node"), need_file(ROOT / "node_modules/.bin/tsc")
    generate(tmp_path, "typescript-fetch")
    options = ("--strict", "--module", "commonjs", "--target", "es2022", "--skipDefaultLibCheck")
    run(tmp_path, node, tsc, *options, shutil.copy(READERS / "read.ts", tmp_path))
    assert run(tmp_path, node, "read.js", service.url, queue.name) == PRINTED


def test_go(service, queue, tmp_path):
    go = need_file(COMPILERS / "go")
    generate(tmp_path, "go")
    (tmp_path / "read").mkdir()
    shutil.copy(READERS / "read.go", tmp_path / "read")
    offline = {"GOPROXY": "off", "GOTOOLCHAIN": "local", "CGO_ENABLED": 0}
    assert run(tmp_path, go, "run", "./read", service.url, queue.name, **offline) == PRINTED


@pytest.mark.timeout(900)
def test_kotlins_models(service, queue, tmp_path):
    """The calls need OkHttp 4, which Debian lacks, so the models alone read saved replies."""
    kotlinc, gson = need_file(COMPILERS / "kotlinc"), need_file(GSON)
    generate(tmp_path, "kotlin")
    sources = [each for each in tmp_path.glob("src/main/**/*.kt") if "import okhttp3" not in each.read_text()]
    variables = {"CONDA_PREFIX": COMPILERS.parent, "JAVA_OPTS": f"-Xmx2g {SHORT_RUN}"}
    options = ("-nowarn", "-classpath", gson, "-include-runtime", "-d", "read.jar")
    run(tmp_path, kotlinc, *options, READERS / "read.kt", *sources, **variables)

    replies = (service.http.get("/v1/queues").text, queue.get("/drivers/bob").text)
    printed = run(tmp_path, need_program("java"), "-cp", f"read.jar:{gson}", "ReadKt", *replies)
    assert printed == "last-page waiting null\n"


def test_swift_names_only_types_that_it_has(tmp_path):
    """No compiler is at hand."""
    generate(tmp_path, "swift6")
    code = "".join(each.read_text() for each in tmp_path.glob("Sources/**/*.swift"))
    models = "".join(each.read_text() for each in tmp_path.glob("Sources/*/Models/*.swift"))
    defined = set(re.findall(r"(?:struct|enum|class|typealias) (\w+)", code))
    used = set(re.findall(r"\w+", " ".join(re.findall(r"public var \w+: ([^=\n{]+)", models))))
    assert "QueueSummary" in used
    assert used - defined <= {"String", "Int", "Int64", "Double", "Bool", "Date"}
