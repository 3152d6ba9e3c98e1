"""Make a second build give what a first one would: the same pages, the same faults.

Sphinx skips a page that has not changed, even if it warned or if what it links to has
been renumbered. So the pages that it reads are noted until a build ends without a
warning. While any is noted, those are read again and every page is written.
"""

from pathlib import Path

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment


def setup(app: Sphinx) -> None:
    """Connect the steps below to Sphinx's events."""
    app.connect("env-get-outdated", _pages_to_read)
    app.connect("source-read", _note)
    app.connect("env-updated", lambda app, env: env.found_docs if _noted(app) else ())
    app.connect("build-finished", _finish, priority=900)


def _record(app: Sphinx) -> Path:
    return Path(app.doctreedir) / "unproven.txt"


def _note(app: Sphinx, docname: str, source: list[str]) -> None:
    with _record(app).open("a", encoding="utf-8") as record:
        print(docname, file=record)


def _noted(app: Sphinx) -> list[str]:
    return _record(app).read_text("utf-8").splitlines() if _record(app).exists() else []


def _pages_to_read(app: Sphinx, env: BuildEnvironment, *_: set[str]) -> set[str]:
    return env.found_docs.intersection(_noted(app))


def _finish(app: Sphinx, error: Exception | None) -> None:
    """After a clean build, forget the notes, and the pages that have left the book."""
    if error or app._warncount:
        return
    _record(app).unlink(missing_ok=True)
    for path in [
        *app.outdir.glob("book/*.html"),
        *app.outdir.glob("_sources/book/*.*"),
    ]:
        if f"book/{path.stem}" not in app.env.found_docs:
            path.unlink()
