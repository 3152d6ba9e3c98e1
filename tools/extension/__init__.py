"""The book's Sphinx extension: it hands Sphinx executed chapters and numbers links."""

import atexit
import gc
from typing import Any

from sphinx.application import Sphinx

from tools import GARBAGE_THRESHOLD
from tools.extension import (
    bibliography,
    chapters,
    glossary,
    links,
    printing,
    rebuild,
    theme,
)


def setup(app: Sphinx) -> dict[str, Any]:
    """Register each part of the extension."""
    gc.set_threshold(GARBAGE_THRESHOLD)
    atexit.register(gc.freeze)  # or Python spends seconds on a last look
    for part in (chapters, links, bibliography, glossary, theme, printing, rebuild):
        part.setup(app)
    return {"parallel_read_safe": True}
