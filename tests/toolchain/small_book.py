"""Make and build small books with the real settings."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat

from tools import BOOK, ROOT
from tools.built import article

SAMPLE = Path(__file__).with_name("01-spring.md").read_text(encoding="utf-8")
SECRETS = ("Minimise", "np.sqrt(1 - 2", "Put ", "nserted")
PIXEL = {
    "image/png": "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADh"
    "gGAWjR9awAAAABJRU5ErkJggg=="
}


def cell(source, *tags):
    """Write a code cell of a draft."""
    return f"```{{code-cell}}\n:tags: [{', '.join(tags)}]\n\n{source}\n```\n\n"


def make_book(folder, pages, repository=""):
    """Lay out a book. `pages` maps file names to notebooks or to text."""
    shutil.copytree(BOOK / "_static", folder / "book/_static")
    for path in [BOOK / "bibliography.md", *BOOK.glob("*.bib")]:
        shutil.copy(path, folder / "book")
    before, after = (ROOT / "_config.yml").read_text("utf-8").split("\n  url: ")
    after = f'"{repository}"\n' + after.partition("\n")[2]
    (folder / "_config.yml").write_text(f"{before}\n  url: {after}", "utf-8")
    files = ", ".join(f"{{file: book/{Path(name).stem}}}" for name in pages)
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: book/bibliography\n"
        f"options: {{numbered: true}}\nchapters: [{files}]\n"
    )
    for name, page in pages.items():
        text = page if isinstance(page, str) else nbformat.writes(page)
        (folder / "book" / name).write_text(text, encoding="utf-8")
    return folder


def build(folder, solutions="yes", options=()):
    """Build as ``make book`` does."""
    jupyter_book = Path(sys.executable).with_name("jupyter-book")
    return subprocess.run(
        [jupyter_book, "build", "-qW", "--keep-going", folder, *options],
        env=os.environ | {"PYTHONPATH": str(ROOT), "LAMBPLATE_SOLUTIONS": solutions},
        capture_output=True,
        text=True,
    )


def built_site(folder, solutions="yes"):
    run = build(folder, solutions)
    assert run.returncode == 0, run.stderr
    return folder / "_build/html"


def words(page):
    return " ".join(article(page).get_text().split())
