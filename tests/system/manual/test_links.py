"""Every link in the manual, and every mention of a page in code, alerts and deploy files, leads somewhere."""

import re

import pytest

from tests.support.programs import ROOT

FOLDERS = ("benchmarks", "config", "deploy", "dispatch", "docs", "examples", "rfifo", "service", "tests")
TEXT = {".conf", ".html", ".js", ".json", ".lua", ".md", ".py", ".sh", ".toml", ".yaml", ".yml", ""}
EVERYTHING = [*ROOT.iterdir(), *(each for folder in FOLDERS for each in (ROOT / folder).rglob("*"))]
FILES = [
    file
    for file in sorted(EVERYTHING)
    if file.is_file() and file.suffix in TEXT and "released" not in file.relative_to(ROOT).parts
]
PAGES = [file for file in FILES if file.suffix == ".md"]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def links(page):
    found = re.findall(r'(?:\]\(|src=")(?!http)([^)"#]*)#?([^)"]*)', prose(page))
    return [((page.parent / path).resolve() if path else page, anchor) for path, anchor in found]


def resolves(target, anchor):
    if not anchor or not target.exists():
        return target.exists()
    headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
    return anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_a_pages_links_resolve(page):
    assert [link for link in links(page) if not resolves(*link)] == []


def test_pages_that_other_files_name_exist():
    named = [
        (file, path, anchor)
        for file in FILES
        for path, anchor in re.findall(r"\b(docs/[\w/-]+\.md)#?([\w-]*)", file.read_text(errors="replace"))
    ]
    assert any(anchor and file.suffix == ".yml" for file, _, anchor in named), "the alerts were not read"
    assert [(file, path, anchor) for file, path, anchor in named if not resolves(ROOT / path, anchor)] == []


def test_the_readme_lists_every_page():
    listed = {target for target, _ in links(ROOT / "README.md")}
    assert [page for page in PAGES if page.is_relative_to(ROOT / "docs") and page not in listed] == []
