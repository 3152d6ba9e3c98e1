"""List the sources by author, and let plain links such as ``#lamb1904`` cite them."""

from typing import Any

from docutils import nodes
from pybtex.plugin import register_plugin
from pybtex.style.formatting import plain
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.util.nodes import make_refnode


class SurnameFirst(plain.Style):
    """BibTeX's plain style, with each entry led by the name that the text cites."""

    default_name_style = "lastfirst"


def setup(app: Sphinx) -> None:
    """Connect the steps below to Sphinx's events."""
    register_plugin("pybtex.style.formatting", "surname-first", SurnameFirst)
    app.connect("source-read", _add_directive)
    app.connect("missing-reference", _resolve_citation)
    app.add_post_transform(PlainEntries)


def _add_directive(app: Sphinx, docname: str, source: list[str]) -> None:
    """Add the directive here, since JupyterLab would show it as an error."""
    if docname == "book/bibliography":
        source[0] += "\n```{bibliography}\n:all:\n```\n"


def _resolve_citation(
    app: Sphinx,
    env: BuildEnvironment,
    link: addnodes.pending_xref,
    words: nodes.Element,
) -> nodes.reference | None:
    if link["reftype"] == "book-citation":
        for citation in env.get_domain("cite").citations:
            if citation.key == link["reftarget"]:
                page, anchor = citation.bibliography_key.docname, citation.citation_id
                return make_refnode(app.builder, link["refdoc"], page, anchor, words)
    return None


class PlainEntries(SphinxPostTransform):
    """Drop the numbers of the entries, since the text cites by author and year."""

    default_priority = 20  # after sphinxcontrib-bibtex has written the entries

    def run(self, **kwargs: Any) -> None:
        """Replace each citation by a paragraph that can be linked to."""
        for citation in list(self.document.findall(nodes.citation)):
            anchor = nodes.target(ids=citation["ids"])
            entry = nodes.paragraph("", "", anchor, *citation[-1], classes=["source"])
            citation.parent.replace(citation, entry)
