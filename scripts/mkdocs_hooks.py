"""MkDocs hooks that make the site show what a git host shows.

There, the manual links to the folders of examples/. The site has nothing outside docs/, so each gets a page.
"""

import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

EXAMPLES = Path(__file__).parents[1] / "examples"
LANGUAGES = {".py": "python", ".toml": "toml", ".service": "ini"}
# A link that climbs out of docs/, to a folder of examples or to a file in it.
LINK = re.compile(r"\]\(((?:\.\./)*)\.\./examples/(\w+)/?([^)]*)\)")


def example_page(folder: Path) -> str:
    blocks = [f"# examples/{folder.name}", "These files come with the source code."]
    for file in sorted(folder.rglob("*")):
        name = file.relative_to(folder)
        if file.is_file() and not any(part.startswith((".", "__pycache__")) for part in name.parts):
            blocks.append(f"## `{name.as_posix()}`")
            blocks.append(f"````{LANGUAGES.get(file.suffix, 'text')}\n{file.read_text('utf-8')}\n````")
    return "\n\n".join(blocks)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for folder in sorted(filter(Path.is_dir, EXAMPLES.iterdir())):
        path, content = f"examples/{folder.name}.md", example_page(folder)
        files.append(File.generated(config, path, content=content, inclusion=InclusionLevel.NOT_IN_NAV))
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    def to_page(link: re.Match[str]) -> str:
        climb, folder, file = link.groups()
        anchor = "#" + re.sub(r"[^\w-]", "", file.lower()) if file else ""
        return f"]({climb}examples/{folder}.md{anchor})"

    return LINK.sub(to_page, markdown)


def on_page_content(html: str, **_: Any) -> str:
    """In a table, a git host drops the backslash that escapes a bar, even in code."""
    return re.sub(r"<td>.*?</td>", lambda cell: cell[0].replace("\\|", "|"), html)
