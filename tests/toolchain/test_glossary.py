"""The glossary, the index that is made from links to it, and the bibliography."""

import re
import shutil

import pytest
import small_book
from bs4 import BeautifulSoup
from pybtex.database.input.bibtex import Parser

from tools import BOOK, ROOT
from tools.extension.glossary import label_of

GLOSSARY = (BOOK / "glossary.md").read_text(encoding="utf-8")
LABELS = [label_of(term) for term in re.findall(r"^(.+)\n: ", GLOSSARY, re.M)]
WAVES = """# Waves

A [*pole*](glossary.md#term-pole).

## Speeds

The [crests' speed](glossary.md#term-phase-velocity), and
[again](glossary.md#term-phase-velocity).

~~~{container} slide-point
[Hidden](glossary.md#term-residue)
~~~

## Errors

### Bounds

[Céa](glossary.md#term-ceas-lemma) and [speed](glossary.md#term-phase-velocity).
"""
TOC = """format: jb-book
root: book/bibliography
parts:
  - {caption: Text, numbered: true, chapters: [{file: book/waves}]}
  - {caption: Appendices, chapters: [{file: book/glossary}, {file: book/term-index}]}
"""


def make_book(folder):
    shutil.copytree(BOOK / "_static", folder / "book/_static")
    shutil.copy(ROOT / "_config.yml", folder)
    for name in ("bibliography.md", "references.bib", "glossary.md", "term-index.md"):
        text = (BOOK / name).read_text(encoding="utf-8")
        alone = re.sub(r"\]\((\d\d-|notation).*?\)", "](waves.md)", text)
        (folder / "book" / name).write_text(alone, encoding="utf-8")
    (folder / "_toc.yml").write_text(TOC)
    return folder


def build(folder, chapter, *options):
    (folder / "book/waves.md").write_text(chapter, encoding="utf-8")
    return small_book.build(folder, options=options)


def page(folder, name):
    html = (folder / f"_build/html/book/{name}.html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser").article


def entries(folder):
    return [entry.get_text() for entry in page(folder, "term-index").select("p")]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    folder = make_book(tmp_path_factory.mktemp("book"))
    run = build(folder, WAVES)
    assert run.returncode == 0, run.stderr
    return folder


def test_labels_drop_accents_and_apostrophes():
    assert label_of("Céa’s lemma") == label_of("Céa's lemma") == "term-ceas-lemma"
    assert label_of("Cagniard–de Hoop method") == "term-cagniard-de-hoop-method"


def test_terms_are_in_order_and_defined_once():
    assert LABELS == sorted(set(LABELS))
    assert len(LABELS) == GLOSSARY.count("\n: ")


def test_every_linked_term_exists():
    missing = [
        (path.name, label)
        for path in [*BOOK.glob("*.ipynb"), *BOOK.glob("*.md")]
        for label in re.findall(r"glossary\.md#([^)]*)", path.read_text("utf-8"))
        if label not in LABELS
    ]
    assert missing == []


def test_link_keeps_its_words_and_reaches_the_definition(book):
    link = page(book, "waves").select_one('a[href="glossary.html#term-pole"]')
    assert link.em.get_text() == "pole"
    assert [term["id"] for term in page(book, "glossary").select("dt")] == LABELS


def test_index_lists_each_section_once_and_skips_slide_points(book):
    expected = {"Phase velocity, 1.1, 1.2", "Céa’s lemma, 1.2", "Pole, 1", "Residue"}
    assert expected <= set(entries(book))


def test_index_leads_to_the_words_that_were_linked(book):
    links = page(book, "term-index").select('a[href^="waves.html#"]')
    anchors = [link["href"].partition("#")[2] for link in links]
    words = [page(book, "waves").find(id=anchor).get_text() for anchor in anchors]
    assert words == ["Céa", "crests’ speed", "speed", "pole"]


def test_index_follows_an_edit_and_a_missing_term_fails(tmp_path):
    build(make_book(tmp_path), WAVES)
    run = build(tmp_path, "# Waves\n[a](glossary.md#term-mode) [b](glossary.md#term-x)")
    assert run.returncode != 0
    assert "term not in glossary: 'term-x'" in run.stderr
    assert {"Mode, 1", "Pole"} <= set(entries(tmp_path))


def test_jupyter_books_own_roles_reach_the_glossary_and_bibliography(tmp_path):
    run = build(make_book(tmp_path), "# Waves\n{term}`céa's lemma` {cite}`lamb1904`")
    assert run.returncode == 0, run.stderr
    assert "Lamb, 1904" in page(tmp_path, "waves").get_text()
    assert "Céa’s lemma, 1" in entries(tmp_path)


def test_printed_index_refers_to_labels_that_exist(tmp_path):
    run = build(make_book(tmp_path), WAVES, "--builder", "latex")
    assert run.returncode == 0, run.stderr
    tex = (tmp_path / "_build/latex/lambplate.tex").read_text(encoding="utf-8")
    places = re.findall(r"book/[\w:-]+", "".join(re.findall(r"\\indexpages.*", tex)))
    assert len(places) == len(LABELS) + 4
    assert set(places) <= set(re.findall(r"\\label\{\\detokenize\{(.*?)\}", tex))


def sources():
    return Parser().parse_file(str(BOOK / "references.bib")).entries


def test_every_source_says_how_it_was_seen():
    assert [key for key, work in sources().items() if "note" not in work.fields] == []


def test_every_source_is_listed(book):
    assert len(page(book, "bibliography").select("p.source")) == len(sources())
