"""Put a notebook into the form in which it is committed."""

import copy
import hashlib
import re
import subprocess
import sys
from collections.abc import Iterator

import nbformat
from nbformat import NotebookNode

from tools import BOOK, ROOT
from tools.notebook import (
    METADATA,
    ChapterError,
    draws,
    forget_run,
    has_tag,
    keep_used_images,
)
from tools.solutions import CLOSING, OPENING, uncovered

FENCE = re.compile(r"(`{3,}|:{3,})(?:\{([\w:-]+)\})?(.*)")
COLLAPSED = "jp-MarkdownHeadingCollapsed"


def tidied(notebook: NotebookNode) -> NotebookNode:
    """Return a copy without outputs: split, folded and formatted."""
    notebook = unfolded(notebook)
    notebook.metadata.update(METADATA)
    notebook.cells = [piece for cell in notebook.cells for piece in _pieces(cell)]
    notebook.nbformat_minor = nbformat.v4.nbformat_minor  # one that has cell ids
    _name_cells(notebook.cells)
    for cell in notebook.cells:
        _fold(cell)
    source = nbformat.writes(notebook)
    source = ruff(["check", "--select=I", "--fix-only"], source) or source
    notebook = nbformat.reads(ruff(["format"], source) or source, 4)
    _name_cells(notebook.cells)  # formatting may have changed a first line
    return notebook


def unfolded(notebook: NotebookNode) -> NotebookNode:
    """Return a copy that holds only what its author wrote: no run and no folding."""
    notebook = copy.deepcopy(notebook)
    forget_run(notebook)
    for cell in notebook.cells:
        cell.source = uncovered(cell)
        derived = {"solution", *_derived_tags(cell)}
        if tags := set(cell.metadata.pop("tags", [])) - derived:
            cell.metadata.tags = sorted(tags)
        for state in (COLLAPSED, "jupyter", "collapsed", "scrolled"):
            cell.metadata.pop(state, None)
    return notebook


def ruff(arguments: list[str], notebook: str) -> str:
    """Run ruff on the JSON of a notebook, with the settings that apply in book/."""
    name = f"--stdin-filename={BOOK / 'chapter.ipynb'}"
    command = [sys.executable, "-m", "ruff", *arguments, "--quiet", name, "-"]
    run = subprocess.run(
        command, input=notebook, capture_output=True, encoding="utf-8", cwd=ROOT
    )
    if "No module named" in run.stderr:
        raise ChapterError("ruff is not installed: run `make setup`")
    return run.stdout


def _derived_tags(cell: NotebookNode) -> Iterator[str]:
    if draws(cell):
        yield "hide-input"
    if has_tag(cell, "skip-execution"):
        yield "nbval-skip"


def _pieces(cell: NotebookNode) -> Iterator[NotebookNode]:
    if cell.cell_type != "markdown":
        yield cell
        return
    for text in _split(cell.source):
        piece = copy.deepcopy(cell)
        piece.source = text
        keep_used_images(piece, cell.get("attachments", {}))
        yield piece


def _split(prose: str) -> Iterator[str]:
    """Cut prose before each heading, exercise and solution, and after each of these."""
    pieces = [""]
    fence = directive = ""
    for line in prose.splitlines():
        if fence:
            pieces[-1] += line + "\n"
            if re.fullmatch(f"{fence}+", line.strip()):
                fence = ""
                if directive in ("exercise", "solution", "solution-end"):
                    pieces.append("")
            continue
        follows_label = pieces[-1].rstrip().endswith(")=")
        if opening := FENCE.fullmatch(line):
            fence, directive = opening[1], opening[2]
            if directive in ("exercise", "solution", "solution-start", "solution-end"):
                pieces.append("")
        elif re.match(r"##+ |\(.+\)=$", line) and not follows_label:
            pieces.append("")
        pieces[-1] += line + "\n"
    return (piece.strip() for piece in pieces if piece.strip())


def _fold(cell: NotebookNode) -> None:
    """Fold solutions and plotting code, on the site and in JupyterLab."""
    if tags := {*cell.metadata.get("tags", []), *_derived_tags(cell)}:
        cell.metadata.tags = sorted(tags)
    if has_tag(cell, "hide-input", "hide-cell"):
        cell.metadata["jupyter"] = {"source_hidden": True}
    directive = opening[2] if (opening := FENCE.match(cell.source)) else None
    if directive == "solution-start":
        cell.source = OPENING + cell.source
        cell.metadata[COLLAPSED] = True
    elif directive == "solution-end":
        cell.source = CLOSING + cell.source


def _name_cells(cells: list[NotebookNode]) -> None:
    """Derive each id from the cell's first line, so that most edits leave it alone."""
    seen: list[str] = []
    for cell in cells:
        first = uncovered(cell).partition("\n")[0]
        cell.id = hashlib.sha256(f"{first}{seen.count(first)}".encode()).hexdigest()[:8]
        seen.append(first)
