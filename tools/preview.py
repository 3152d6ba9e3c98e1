"""Build one page without running the other chapters, and report its faults."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat

from tools import BOOK, BUILD, ROOT, browser
from tools.conventions import bare_figures, lint, problems
from tools.draft import to_notebook, to_text
from tools.execute import executed
from tools.kernel import ANSI
from tools.notebook import read

OTHER_PAGE = re.compile(r"\]\((?!bibliography|glossary)[\w-]+\.(ipynb|md)(#[\w-]+)?\)")


def preview(path: Path, views: list[str]) -> list[str]:
    """Preview a draft, notebook or Markdown page. Return what is wrong with it."""
    shutil.rmtree(folder := BUILD / "preview" / path.stem, ignore_errors=True)
    shutil.copytree(BOOK / "_static", folder / "book/_static")
    shutil.copy(BOOK / "references.bib", folder / "book")
    shutil.copy(ROOT / "_config.yml", folder)
    # The page may itself be a draft of one of the two that it needs beside it.
    pages = {"bibliography": BOOK / "bibliography.md", path.stem: path}
    pages.setdefault("glossary", BOOK / "glossary.md")
    faults = [f for page in pages.values() for f in _copy_alone(page, folder / "book")]
    root, *rest = (f"book/{name}" for name in pages)
    (folder / "_toc.yml").write_text(
        f"format: jb-book\nroot: {root}\noptions: {{numbered: true}}\n"
        f"chapters: {[{'file': name} for name in rest]}\n"
    )
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "-q", folder]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    build = subprocess.run(command, capture_output=True, text=True, env=environment)
    faults += ANSI.sub("", build.stderr).replace(f"{folder}/", "").splitlines()
    for view in () if build.returncode else views:
        faults += _photograph(folder, path.stem, view)
    print(f"page: {folder}/_build/html/book/{path.stem}.html")
    return list(dict.fromkeys(faults))


def _copy_alone(path: Path, folder: Path) -> list[str]:
    """Copy a page without its links to absent pages. Return a notebook's faults."""
    text = to_text(read(path)) if path.suffix == ".ipynb" else path.read_text("utf-8")
    text = OTHER_PAGE.sub("](https://example.org)", text)
    if "{code-cell}" not in text:
        (folder / f"{path.stem}.md").write_text(text, encoding="utf-8")
        return []
    nbformat.write(notebook := to_notebook(text), folder / f"{path.stem}.ipynb")
    run = executed(notebook, path.stem)
    return [*problems(notebook), *lint(notebook), *bare_figures(run)]


def _photograph(folder: Path, name: str, view: str) -> list[str]:
    """Save a picture of the page, with solutions open. Return what does not fit."""
    with browser.serve(folder / "_build/html") as site, browser.chromium() as chromium:
        page = chromium.new_page(
            viewport=browser.PHONE if view == "phone" else browser.DESKTOP,
            color_scheme="dark" if view == "dark" else "light",
            reduced_motion="reduce",
        )
        browser.visit(page, f"{site}book/{name}.html")
        page.screenshot(path=folder / f"{view}.png", full_page=True, timeout=180_000)
        print(f"picture: {folder / view}.png")
        faults = browser.tex_problems(page)
        if view != "phone":
            faults += browser.wide_equations(page) + browser.clipped_code(page)
        return faults
