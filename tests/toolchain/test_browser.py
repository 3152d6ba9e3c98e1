"""Faults in a deck or in JupyterLab are noticed, and a slow page is not one."""

import nbformat
import pytest
from small_book import SAMPLE, built_site, cell, make_book

from tools import slides
from tools.draft import to_notebook

pytest.importorskip("playwright")

from tools.browser import chromium, clipped_code, serve, visit
from tools.check_lab import check
from tools.check_slides import check_deck
from tools.preview import preview

pytestmark = pytest.mark.browser

# Stands in for a busy machine: the prose gets its numbers eight seconds late.
DELAY = """
for (const { model } of jupyterapp.shell.currentWidget.content.widgets) {
  const set = model.setMetadata.bind(model);
  model.setMetadata = (...values) => setTimeout(() => set(...values), 8000);
}
"""


def line(columns):
    return f"x = '{'x' * (columns - 6)}'"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    cells = cell(line(88)) + cell(line(88), "hide-input") + cell(line(88), "hide-cell")
    cells += f"```python\n{line(88)}\n```\n\n"
    draft = SAMPLE.replace("```{solution-end}", cells + "```{solution-end}")
    draft += f"\n````{{py:function}} f()\n```python\n{line(96)}\n```\n````\n"
    pages = {"01-spring.ipynb": to_notebook(draft + "\n" + cells + cell(line(100)))}
    return built_site(make_book(tmp_path_factory.mktemp("book"), pages))


def test_an_overfull_slide_is_noticed(site, tmp_path):
    slides.main(site, tmp_path / "slides")
    deck = tmp_path / "slides/decks/01-spring.html"
    with chromium() as browser:
        assert check_deck(browser, deck) == []
        deck.write_bytes(deck.read_bytes().replace(b"Inertia,", b"Inertia, " * 500))
        assert check_deck(browser, deck) == ["01-spring.html: slide 2 overflows"]


def test_preview_checks_one_page_and_its_terms_but_not_other_chapters(
    tmp_path, monkeypatch
):
    monkeypatch.setattr("tools.preview.BUILD", tmp_path)
    links = "[a](glossary.md#term-pole) [b](glossary.md#term-x) [c](13-rim.ipynb#eq-c)"
    (draft := tmp_path / "01-spring.md").write_text(f"{SAMPLE}\n{links}\n", "utf-8")
    (fault,) = preview(draft, ["phone"])
    assert "term-x" in fault
    assert (tmp_path / "preview/01-spring/phone.png").exists()


@pytest.fixture(scope="module")
def lab_faults(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    drafts = {
        "bad": "# Bad\n\n{numref}`fig-lost`\n\n$\\alpah$\n\n```{nonsense}\n```\n\n"
        + cell("1 / 0")
        + "{eval}`num(1)`",
        "slow": "# Slow\n\n"
        + cell("from IPython.display import Javascript\n\nnum = str")
        + cell(f"display(Javascript({DELAY!r}))\n__import__('time').sleep(2)")
        + cell("1 / 0", "raises-exception")
        + "Late: {eval}`num(1)`",
    }
    for name, draft in drafts.items():
        nbformat.write(to_notebook(draft), folder / f"{name}.ipynb")
    faults, moved = check(sorted(folder.iterdir()))
    assert moved == 0
    return faults


def test_faults_in_jupyterlab_are_noticed(lab_faults):
    for part in ("fig-lost", "alpah", "nonsense", "ZeroDivisionError"):
        assert part in "\n".join(lab_faults)


def test_late_numbers_and_expected_errors_are_no_faults(lab_faults):
    assert [fault for fault in lab_faults if fault.startswith("slow")] == []


def test_88_columns_of_code_fit_everywhere_and_100_do_not(site):
    with serve(site) as home, chromium() as browser:
        visit(page := browser.new_page(), f"{home}book/01-spring.html")
        (fault,) = clipped_code(page)
        size = page.evaluate("getComputedStyle(document.querySelector('pre')).fontSize")
    assert "100 columns" in fault
    assert float(size.removesuffix("px")) >= 13
