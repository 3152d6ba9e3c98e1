"""Find and read the book's notebooks, whether they are .ipynb or MyST .md files."""

import re
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
import yaml
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from nbformat import NotebookNode

from tools import BOOK, ROOT

METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
EVAL = re.compile(r"\{eval\}`([^`]+)`(?! ?``)")  # not one quoted as code
PLOTTING = re.compile(r"^(show|explore|animate|use_style)\(", re.MULTILINE)
PASTED = re.compile(r"""(?<=[("'])attachment:([^\s)"']+)""")


class ChapterError(Exception):
    """A chapter does not run, or breaks a convention."""


def is_notebook(path: Path) -> bool:
    """Say whether Jupyter Book takes a file for a notebook."""
    if path.suffix == ".md":
        return is_myst_markdown_notebook(path.read_text(encoding="utf-8"))
    return path.suffix == ".ipynb"


def notebooks(pattern: str = "*") -> list[Path]:
    """List the notebooks in book/ whose names match a pattern."""
    return sorted(filter(is_notebook, BOOK.glob(pattern)))


def read(path: Path) -> NotebookNode:
    """Read a notebook in either format."""
    return parse(path.read_text(encoding="utf-8"), path)


def parse(text: str, path: Path) -> NotebookNode:
    """Make a notebook from the text of the file `path`."""
    if path.suffix == ".ipynb":
        notebook = nbformat.reads(text, 4)
    else:
        notebook = read_myst_markdown_notebook(text, path=path)
    notebook.metadata = nbformat.from_dict(METADATA | notebook.metadata)
    return notebook


def has_tag(cell: NotebookNode, *tags: str) -> bool:
    """Say whether a cell has any of the tags. Jupyter Book reads _ as a hyphen."""
    return any(tag.replace("_", "-") in tags for tag in cell.metadata.get("tags", []))


@cache
def book_options() -> dict[str, Any]:
    """Give the options under "execute" in _config.yml."""
    return yaml.safe_load((ROOT / "_config.yml").read_bytes())["execute"]


def setting(name: str, notebook: NotebookNode, *cell: NotebookNode) -> Any:
    """Look up a MyST-NB option: a cell's, or else the notebook's, or the book's."""
    older = book_options() | notebook.metadata.get("execution", {})
    options = {f"execution_{key}": value for key, value in older.items()}
    options["output_stderr"] = older.get("stderr_output")
    for owner in (notebook, *cell):
        options |= owner.metadata.get("mystnb", {})
    return options.get(name)


def draws(cell: NotebookNode) -> bool:
    """Say whether a cell is plotting code, which is folded."""
    plots = cell.cell_type == "code" and PLOTTING.search(cell.source)
    return bool(plots) and not has_tag(cell, "show-input")


def shows_output(notebook: NotebookNode, cell: NotebookNode) -> bool:
    """Say whether a code cell's output reaches the page."""
    return not (
        has_tag(cell, "remove-cell", "remove-output")
        or setting("remove_code_outputs", notebook, cell)
    )


def forget_run(notebook: NotebookNode) -> None:
    """Remove all that running a notebook in JupyterLab leaves in it."""
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        for key in ("user_expressions", "execution", "trusted"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None


def keep_used_images(cell: NotebookNode, images: dict[str, dict]) -> None:
    """Attach to a cell those pasted images that its text shows, and no others."""
    cell.pop("attachments", None)
    used = set(map(unquote, PASTED.findall(cell.source))) & set(images)
    if used:
        cell.attachments = {name: images[name] for name in sorted(used)}
