"""Give plain Markdown links the numbers that only a whole book can know.

JupyterLab sees one notebook at a time and leaves {numref} and {cite} unresolved, so the
chapters use plain links. The prefix of the label says what a link points to.
"""

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform
from sphinx.transforms.post_transforms import SphinxPostTransform

# Prefix of a label: the domain and role that number it.
ROLES = {
    "eq": ("math", "eq"),
    "fig": ("std", "numref"),
    "ex": ("std", "numref"),
    "thm": ("prf", "ref"),
}
# Words that say no more than the number does, and so give way to it.
PLACEHOLDER = re.compile(
    r"([Tt]he )?([Ff]igure|[Ee]xercise|[Tt]heorem)( below| above)?|"
)


def setup(app: Sphinx) -> None:
    """Register the transforms."""
    app.add_transform(NumberLinks)
    app.add_post_transform(LookUpNumbers)


class NumberLinks(SphinxTransform):
    """Replace each link to a label by a reference that Sphinx resolves and checks."""

    default_priority = 800  # before MyST resolves links within the page

    def apply(self, **kwargs: Any) -> None:
        """Rewrite the links of one page."""
        for link in list(self.document.findall(nodes.Element)):
            if link.get("id_link"):
                self._rewrite(link, link["refuri"][1:], link.children)
            elif link.get("reftype") == "myst" and link.get("reftargetid"):
                self._rewrite(link, link["reftargetid"], link.children[0].children)

    def _rewrite(
        self, link: nodes.Element, label: str, words: list[nodes.Node]
    ) -> None:
        prefix = label.partition("-")[0]
        if link.get("reftarget", "").endswith("bibliography"):
            link.replace_self(self._reference(link, "", "book-citation", label, words))
        elif prefix == "term" or link.get("reftarget", "").endswith("glossary"):
            link.replace_self(self._reference(link, "std", "term", label, words))
        elif prefix == "sec":
            link.replace_self(self._reference(link, "std", "ref", label, words))
        elif prefix in ROLES:
            number = self._reference(link, *ROLES[prefix], label, [])
            if PLACEHOLDER.fullmatch(" ".join(link.astext().split())):
                link.replace_self(number)
            elif prefix == "eq":
                link.replace_self([*words, nodes.Text("\u00a0"), number])
            else:
                link.replace_self([*words, nodes.Text(" ("), number, nodes.Text(")")])

    def _reference(
        self,
        link: nodes.Node,
        domain: str,
        role: str,
        label: str,
        words: list[nodes.Node],
    ) -> addnodes.pending_xref:
        reference = addnodes.pending_xref(
            "",
            nodes.inline("", "", *(words or [nodes.Text(label)])),
            refdoc=self.env.docname,
            refdomain=domain,
            reftype=role,
            reftarget=label,
            refexplicit=bool(words),
            refwarn=True,
        )
        reference.source, reference.line = link.source, link.line
        return reference


class LookUpNumbers(SphinxPostTransform):
    """Number the links from Sphinx's table. Its own way loads a whole page for each."""

    formats = ("html",)
    default_priority = 7  # after sphinx-exercise, and before links are resolved

    def run(self, **kwargs: Any) -> None:
        """Turn each link to a figure or an exercise into one with fixed words."""
        names = {
            label: self.config.numfig_format[kind] % ".".join(map(str, number))
            for page in self.env.toc_fignumbers.values()
            for kind in ("figure", "exercise")
            for label, number in page.get(kind, {}).items()
        }
        for link in self.document.findall(addnodes.pending_xref):
            name = names.get(link["reftarget"])
            if name and link["reftype"] == "numref" and not link["refexplicit"]:
                link["reftype"], link["refexplicit"] = "ref", True
                link[:] = [nodes.inline("", name)]
