"""Let plain links reach the terms of the glossary, and make an index of those links.

The glossary is a definition list. "Céa's lemma" there has the label term-ceas-lemma.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.nodes import make_refnode, traverse_parent

GLOSSARY = "book/glossary"
INDEX = "book/term-index"

Places = dict[str, tuple[str, str]]  # a section's number: the page and anchor of a link


def setup(app: Sphinx) -> None:
    """Connect the steps below to Sphinx's events."""
    app.connect("doctree-read", _add_anchors)
    app.add_post_transform(WriteIndex)


def label_of(term: str) -> str:
    """Give the label of a term: lower case, without accents or apostrophes."""
    letters = re.sub(r"['’\u0300-\u036f]", "", unicodedata.normalize("NFD", term))
    return "-".join(["term", *re.findall(r"[a-z0-9]+", letters.lower())])


def _links(page: nodes.document) -> Iterator[addnodes.pending_xref]:
    """Find a page's links to terms, except in slide points, which no page shows."""
    for link in page.findall(addnodes.pending_xref):
        hidden = any("slide-point" in box["classes"] for box in traverse_parent(link))
        if link["reftype"] == "term" and not hidden:
            yield link


def _add_anchors(app: Sphinx, page: nodes.document) -> None:
    """Give each term an anchor for the links, and each link one for the index."""
    for term in page.findall(nodes.term) if app.env.docname == GLOSSARY else ():
        term["ids"].append(label := label_of(term.astext()))
        for name in (label, term.astext().replace("’", "'")):  # for links, and {term}
            app.env.get_domain("std")._note_term(name, label, term)
    for number, link in enumerate(_links(page)):
        link["ids"].append(f"index-{number}")


def _uses(env: BuildEnvironment) -> dict[str, Places]:
    """Find the first link to each term in each section, in the order of reading."""
    uses: dict[str, Places] = defaultdict(dict)
    for page in env.collect_relations():
        for link in _links(env.get_doctree(page)):
            sections = list(traverse_parent(link, nodes.section))
            heading = f"#{sections[-2]['ids'][0]}" if len(sections) > 1 else ""
            number = env.toc_secnumbers.get(page, {}).get(heading, ())
            name = ".".join(map(str, number)) or env.titles[page].astext()
            label = label_of(link["reftarget"].removeprefix("term-"))
            uses[label].setdefault(name, (page, link["ids"][-1]))
    return uses


class WriteIndex(SphinxPostTransform):
    """Add the entries to the index page, under their initial letters."""

    default_priority = 20  # after the links to terms have been resolved

    def run(self, **kwargs: Any) -> None:
        """Find the index, which is a page of the site but a part of the PDF's tree."""
        if self.app.builder.format == "latex":
            files = self.document.findall(addnodes.start_of_file)
            pages = [file for file in files if file["docname"] == INDEX]
        else:
            pages = [self.document] if self.env.docname == INDEX else []
        for page in pages:
            page.next_node(nodes.section).append(self._entries())

    def _entries(self) -> nodes.container:
        uses = _uses(self.env)
        terms = self.env.get_doctree(GLOSSARY).findall(nodes.term)
        index = nodes.container(classes=["term-index"])
        for letter, group in groupby(map(nodes.term.astext, terms), lambda t: t[0]):
            index += nodes.rubric("", letter)
            index += [self._entry(term, uses[label_of(term)]) for term in group]
        return index

    def _entry(self, term: str, places: Places) -> nodes.paragraph:
        entry = nodes.paragraph("", "", self._link(GLOSSARY, label_of(term), term))
        if self.app.builder.format == "latex":
            uses = ",".join(map(":".join, places.values()))
            pages = rf"\indexpages{{{uses}}}{{{GLOSSARY}:{label_of(term)}}}"
            entry += nodes.raw("", pages, format="latex")
        else:
            for section, place in places.items():
                entry += [nodes.Text(", "), self._link(*place, section)]
        return entry

    def _link(self, page: str, anchor: str, words: str) -> nodes.reference:
        return make_refnode(self.app.builder, INDEX, page, anchor, nodes.Text(words))
