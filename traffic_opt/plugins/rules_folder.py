"""The Python files in a site's `rules` folder. Each is a plugin, and is read anew for every run."""

import ast
import hashlib
import os
import sys
from pathlib import Path
from types import ModuleType

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import decode_text, read_file
from traffic_opt.plugins.diagnostics import HOOKS, Unfit
from traffic_opt.settings.folder import RULES_FOLDER, python_files, refuse_stray_rules
from traffic_opt.settings.site import Site


def rule_files(site: Site) -> list[Path]:
    """A site made of defaults has no folder, and must not run whatever lies in the current one."""
    folder = site.folder / RULES_FOLDER
    if "folder" in site.model_fields_set:
        return python_files(folder)
    refuse_stray_rules(site.folder)
    return []


def module_name(path: Path) -> str:
    """Unlike that of any library, or of another site's file."""
    return f"traffic_opt_rule_{hashlib.sha256(os.fsencode(path.absolute())).hexdigest()[:16]}"


def _refuse_repeated_hooks(tree: ast.Module, path: Path) -> None:
    """Of two rules pasted into one file, Python would silently keep the second."""
    seen = set()
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and node.name in HOOKS:
            if node.name in seen:
                cause = f"a second {node.name} would replace the first. Join them, or give each a file"
                raise Unfit(f"{path}, line {node.lineno}: {cause}")
            seen.add(node.name)


def load_file(path: Path, encoding: str | None = None) -> ModuleType:
    """Not by importing, whose caches miss an edit that keeps the file's size within one second."""
    path = path.absolute()
    text = decode_text(read_file(path), path, encoding)
    if "\0" in text:
        raise InputError(path, None, "this is not a text file")
    tree = ast.parse(text, str(path))
    _refuse_repeated_hooks(tree, path)
    module = ModuleType(module_name(path))
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # pydantic and dataclasses look a class's module up by name
    exec(compile(tree, str(path), "exec", dont_inherit=True), vars(module))
    return module
