from urllib.parse import unquote, urlsplit

import pytest

from tests.manual.pages import PAGES, anchors, links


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


def test_the_readme_leads_to_every_page():
    named = {link.partition("#")[0].rpartition("/")[2] for link in links(PAGES["README.md"])}
    assert set(PAGES) - named == {"README.md"}
