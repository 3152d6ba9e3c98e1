"""Run a chapter once, with the {eval} expressions in its prose, and keep the result.

The tests, the site, the PDF and the slides all read the same cached run. It is repeated
only when the chapter's code or expressions, the package or a library changes.
"""

import ast
import asyncio
import copy
import hashlib
import json
import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Event

import nbformat
from nbformat import NotebookNode

from tools import BOOK, BUILD, ROOT, kernel
from tools.notebook import EVAL, ChapterError, has_tag, setting, shows_output

CACHE = BUILD / "executed"
RUNS_KEPT = 3  # for each chapter, so that undoing an edit costs nothing
MAX_KERNELS = 4  # each may need a gigabyte
LIBRARIES = ["numpy", "scipy", "sympy", "mpmath", "matplotlib", "scikit-fem"]
STRING_OR_INTEGER = re.compile(r"""(?:np\.\w+\()?('.*'|".*"|-?\d+)\)?""")  # or NumPy's
TRIAL = """
try:
    with __import__("IPython").utils.capture.capture_output():
        exec({check!r}, dict(globals()))
except Exception:
    pass
else:
    raise AssertionError("the self-check passes on the untouched starter")
"""

Step = tuple[str, list[str]]  # code, and the tags that change how it runs


@cache
def fingerprint() -> str:
    """Hash all that a chapter's results depend on, apart from the chapter."""
    paths = [*sorted(ROOT.glob("lambplate/**/*.py")), Path(kernel.__file__)]
    sources = [path.read_bytes() for path in paths]
    versions = [version(library).encode() for library in LIBRARIES]
    return hashlib.sha256(b"\0".join(sources + versions)).hexdigest()


def executed(notebook: NotebookNode, name: str) -> NotebookNode:
    """Return a copy with outputs in its code cells and numbers in its prose."""
    if _is_excluded(notebook, name):
        return copy.deepcopy(notebook)
    execute_all({name: notebook})
    run = json.loads(_cache_file(notebook, name).read_text(encoding="utf-8"))
    outputs = iter(nbformat.from_dict(run))
    notebook = copy.deepcopy(notebook)
    for index, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            cell.source = EVAL.sub(
                lambda role: _as_prose(next(outputs), f"{name}: {role[0]}"), cell.source
            )
        elif steps := [next(outputs) for _ in _steps(notebook, index)]:
            cell.outputs = steps[0]
            _refuse_warnings(notebook, cell, name)
    return notebook


def execute_all(notebooks: dict[str, NotebookNode]) -> None:
    """Run the notebooks that are not cached, side by side. Report all that fail."""
    stale = [
        name
        for name, nb in notebooks.items()
        if not (_is_excluded(nb, name) or _cache_file(nb, name).exists())
    ]
    if not stale:
        return
    import matplotlib.font_manager  # noqa: F401  (or a kernel warns of its font cache)

    # The longest go first, so that no core is left waiting for one at the end.
    stale.sort(key=lambda name: -len(str(_program(notebooks[name]))))
    if len(stale) > 1:
        print(f"running {len(stale)} notebooks", flush=True)
    failures, stop = [], Event()
    # One kernel more than there are cores, since a kernel idles as it starts and ends.
    pool = ThreadPoolExecutor(min((os.cpu_count() or 1) + 1, MAX_KERNELS))
    try:
        runs = {pool.submit(_run, notebooks[name], name, stop): name for name in stale}
        for count, run in enumerate(as_completed(runs), 1):
            try:
                outcome = f"{run.result():.0f} s"
            except ChapterError as error:
                outcome = "FAILED"
                failures.append(f"{runs[run]}: {error}")
            print(f"{count} of {len(runs)}: {runs[run]}, {outcome}", flush=True)
    finally:  # after Ctrl-C, end the running chapters and drop the waiting ones
        stop.set()
        pool.shutdown(cancel_futures=True)
    if failures:
        raise ChapterError("\n\n".join(sorted(failures)))


def _is_excluded(notebook: NotebookNode, name: str) -> bool:
    """Say whether a notebook is to be shown as it was saved, without a run."""
    patterns = setting("execution_exclude_patterns", notebook) or []
    paths = [BOOK / f"{name}{suffix}" for suffix in (".ipynb", ".md")]
    is_off = setting("execution_mode", notebook) in ("off", False)  # YAML's bare off
    return is_off or any(path.match(each) for path in paths for each in patterns)


def _program(notebook: NotebookNode) -> list[Step]:
    """List the code cells and the expressions of the prose, in reading order."""
    return [step for i in range(len(notebook.cells)) for step in _steps(notebook, i)]


def _steps(notebook: NotebookNode, index: int) -> Iterator[Step]:
    """Give what is run for one cell."""
    cell, *rest = notebook.cells[index:]
    if cell.cell_type == "markdown":
        yield from ((f"({expression})", []) for expression in EVAL.findall(cell.source))
    elif cell.cell_type == "code" and not has_tag(cell, "skip-execution"):
        any_may_fail = setting("execution_allow_errors", notebook)
        may_fail = any_may_fail or has_tag(cell, "raises-exception")
        yield cell.source, ["raises-exception"] if may_fail else []
        checks = [later.source for later in rest if has_tag(later, "self-check")]
        if checks and has_tag(cell, "starter"):
            yield TRIAL.format(check=checks[0]), []


def _cache_file(notebook: NotebookNode, name: str) -> Path:
    key = hashlib.sha256(json.dumps([fingerprint(), _program(notebook)]).encode())
    return CACHE / name / f"{key.hexdigest()[:20]}.json"


def _run(notebook: NotebookNode, name: str, stop: Event) -> float:
    """Run a notebook and cache its outputs. Return the time taken in seconds."""
    cells = [
        nbformat.v4.new_code_cell(source, metadata={"tags": tags})
        for source, tags in _program(notebook)
    ]
    timeout = setting("execution_timeout", notebook)
    seconds = asyncio.run(kernel.run(cells, timeout, stop)) if cells else 0.0
    path = _cache_file(notebook, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(f".{os.getpid()}")
    partial.write_text(json.dumps([cell.outputs for cell in cells]), encoding="utf-8")
    partial.replace(path)
    for old in sorted(path.parent.glob("*.json"), key=os.path.getmtime)[:-RUNS_KEPT]:
        old.unlink(missing_ok=True)
    return seconds


def _refuse_warnings(notebook: NotebookNode, cell: NotebookNode, name: str) -> None:
    """Fail on a warning, unless its author has said what is to become of it."""
    handling = setting("output_stderr", notebook, cell)
    if handling or has_tag(cell, "remove-stderr") or not shows_output(notebook, cell):
        return
    for output in cell.outputs:
        if output.get("name") == "stderr":
            raise ChapterError(
                f"{name}: a cell warned:\n{output.text}\n"
                "Mend the cause, or tag the cell remove-stderr."
            )


def _as_prose(outputs: list[dict], where: str) -> str:
    """Turn the value of an {eval} role into Markdown. Refuse a raw float or array."""
    shown = [output.get("data", {}).get("text/plain", "") for output in outputs]
    if len(shown) != 1 or not (plain := STRING_OR_INTEGER.fullmatch(shown[0])):
        raise ChapterError(
            f"{where} must give a string, as num() does, or an integer, not {shown}"
        )
    value = ast.literal_eval(plain[1])
    text = value if isinstance(value, str) else str(value).replace("-", "−")
    return re.sub(r"[\\`*_$<\[\]|]", r"\\\g<0>", text.replace(" × ", "\u00a0×\u00a0"))
