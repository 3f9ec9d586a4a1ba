import importlib
import re

import pytest

from support.needs import PROJECT

CORE = PROJECT / "core" / "neopack_core"
PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
ARCHITECTURE = (PROJECT / "docs" / "architecture.md").read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_page_and_its_heading(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{name}#{anchor}")
    assert broken == []


def test_every_path_on_the_architecture_page_exists():
    paths = re.findall(r"`([a-z_/]+(?:/|\.py))`", ARCHITECTURE)
    assert "jobs/transfer.py" in paths
    assert [path for path in paths if not (CORE / path).exists() and not (PROJECT / path).exists()] == []


def test_the_architecture_page_gives_every_stored_format_with_its_version():
    rows = re.findall(r"\| (\d+) \| (`.*`) \|", ARCHITECTURE)
    listed = {path: int(version) for version, paths in rows for path in re.findall("`(.*?)`", paths)}
    declared = {"ledger/schema.py": importlib.import_module("neopack_core.ledger.schema").VERSION}
    for path in CORE.rglob("*.py"):
        if version := re.search(r"^FORMAT_VERSION = (\d+)", path.read_text(encoding="utf-8"), re.MULTILINE):
            declared[path.relative_to(CORE).as_posix()] = int(version[1])
    assert listed == declared
