import re
from urllib.parse import unquote, urlsplit

import pytest

from tests.manual.pages import DOCS, PAGES, ROOT, anchors, links


def broken_links(page):
    for link in links(page):
        parts = urlsplit(link)
        if parts.scheme:
            continue
        target = page.parent / unquote(parts.path) if parts.path else page
        if not target.exists() or (parts.fragment and parts.fragment not in anchors(target)):
            yield link


@pytest.mark.parametrize("name", PAGES)
def test_relative_links_resolve(name):
    assert list(broken_links(PAGES[name])) == []


def test_a_broken_link_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# It's here\n\n[a](#its-here) [b](page.md#gone)\n\n| x |\n|---|\n| ![c](gone.png) |\n")
    assert list(broken_links(page)) == ["page.md#gone", "gone.png"]


def test_the_readme_leads_to_each_readers_section():
    sections = anchors(DOCS / "index.md") - {"the-traffic-opt-manual"}
    assert len(sections) >= 5
    assert {f"docs/index.md#{one}" for one in sections} <= set(links(ROOT / "README.md"))


def test_the_navigation_leads_to_every_page():
    navigation = (ROOT / "mkdocs.yml").read_text("utf-8").partition("\nnav:")[2]
    pages = [page.relative_to(DOCS).as_posix() for page in DOCS.rglob("*.md")]
    assert sorted(re.findall(r"\S+\.md", navigation)) == sorted(pages)
