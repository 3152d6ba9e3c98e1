"""Find what would build without a warning and yet read badly somewhere."""

import re
from collections.abc import Iterator
from contextlib import suppress
from symtable import symtable

import nbformat
from nbformat import NotebookNode

from tools.notebook import EVAL, has_tag, shows_output
from tools.solutions import without_solutions
from tools.tidy import ruff

EXERCISE = re.compile(r"\{exercise\}(.*)\n(?::label: *(\S+))?")
EXERCISE_TITLE = re.compile(r" .+ · (pencil|computer) · (easy|moderate|hard)")
SOLUTION = re.compile(r"\{solution(?:-start)?\} *(\S+)\n(:class: dropdown)?")
MATHS = re.compile(r"\$\$.+?\$\$|(?<!\\)\$[^$]+\$", re.DOTALL)
FIGURE = re.compile(
    r'^(?:show|explore|animate)\(.+?,\s*"([\w-]+)",\s*\w+=', re.M | re.S
)
BANNED = {
    r"\{(cite[:\w]*|numref|ref|doc|term|glue[:\w]*)\}`": "use a plain link",
    r"\\begin\{(align|equation|gather|eqnarray)\*?\}": "use aligned inside $$",
    r"\\(newcommand|def|tag|label|eqref|bm)\b": "not the same in every output",
    r"(```|:::)\{eval\}": "use the role, or show the value from a code cell",
    r"\{exercise-start\}": "use {exercise}, then a starter cell",
    r"\{solution-start\}.*\n(:\w.*\n)*+(?!```|:::)": "put the text after the fence",
}


def labels(text: str) -> set[str]:
    """Collect the labels that a draft or page defines."""
    plain = re.findall(
        r"\$\$ *\((\S+)\)|^:(?:label|name): *(\S+)|^\((\S+)\)=", text, re.M
    )
    figures = FIGURE.findall(text)
    return {"".join(groups) for groups in plain} | {
        "fig-" + name.removeprefix("fig-") for name in figures
    }


def all_text(notebook: NotebookNode) -> str:
    """Join the prose and the code of a notebook."""
    return "\n\n".join(cell.source for cell in notebook.cells)


def lint(notebook: NotebookNode) -> list[str]:
    """List what ruff has against a notebook."""
    report = ruff(["check", "--output-format=concise"], nbformat.writes(notebook))
    return [line.partition(".ipynb:")[2] or line for line in report.splitlines()]


def bare_figures(run: NotebookNode) -> Iterator[str]:
    """Describe the figures of an executed chapter that have no alternative text."""
    for cell in run.cells:
        described = cell.metadata.get("mystnb", {}).get("image", {}).get("alt")
        for output in cell.get("outputs", []) if shows_output(run, cell) else []:
            kinds = output.get("data", {})
            if "image/png" in kinds and "text/latex" not in kinds and not described:
                yield f"a figure was not passed to show(), in:\n{cell.source}"


def problems(notebook: NotebookNode) -> Iterator[str]:
    """Describe each way in which a chapter departs from CONTRIBUTING.md."""
    if any(c.get("outputs") or c.get("execution_count") for c in notebook.cells):
        yield "the notebook holds outputs: run `make tidy`"
    if any("user_expressions" in cell.metadata for cell in notebook.cells):
        yield "the notebook holds the values of {eval} roles: run `make tidy`"
    prose = "\n\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")
    for pattern, advice in BANNED.items():
        for found in re.finditer(pattern, prose):
            yield f"{found[0].strip()}: {advice}"
    for maths in MATHS.findall(EVAL.sub("{eval}", prose)):
        if "{eval}" in maths:
            yield f"{maths}: close the maths before {{eval}}"
    for label in re.findall(r"\$\$ *\((?!eq-)(\S+)\)", prose):
        yield f"{label}: the label of an equation starts with eq-"
    for label in sorted(set(re.findall(r"\{eq\}`(.+?)`", prose)) - labels(prose)):
        yield f"{{eq}}`{label}` is not in this chapter: use [words](file.ipynb#{label})"
    yield from _reused_names(notebook)
    bare = without_solutions(notebook)
    yield from _exercise_problems(bare, prose)
    yield from _leaks(notebook, bare)


def _reused_names(notebook: NotebookNode) -> Iterator[str]:
    """After Run All, JupyterLab fills in the prose only when the last cell has run."""
    later: set[str] = set()
    for cell in reversed(notebook.cells):
        if cell.cell_type == "code":
            with suppress(SyntaxError):  # a magic
                symbols = symtable(cell.source, "cell", "exec").get_symbols()
                later |= {each.get_name() for each in symbols if each.is_assigned()}
            continue
        for expression in EVAL.findall(cell.source):
            for name in sorted(later & _global_names(expression)):
                yield f"{{eval}}`{expression}`: a later cell changes {name}; rename one"


def _global_names(expression: str) -> set[str]:
    with suppress(SyntaxError):  # running the chapter reports it
        return set(symtable(f"({expression})", "eval", "eval").get_identifiers())
    return set()


def _exercise_problems(bare: NotebookNode, prose: str) -> Iterator[str]:
    solutions = dict(SOLUTION.findall(prose))
    for title, label in EXERCISE.findall(prose):
        if not EXERCISE_TITLE.fullmatch(title):
            yield f"exercise{title}: the title must read like 'Name · pencil · easy'"
        if not label.startswith("ex-"):
            yield f"exercise{title}: the next line must be ':label: ex-...'"
        elif not solutions.get(label):
            yield f"{label}: needs a solution with ':class: dropdown'"
    starts = [i for i, cell in enumerate(bare.cells) if EXERCISE.search(cell.source)]
    for start, end in zip(starts, [*starts[1:], None], strict=False):
        first, *rest = bare.cells[start:end]
        title = EXERCISE.findall(first.source)[0][0]
        for tag in ("starter", "self-check") if "· computer ·" in title else ():
            if not any(has_tag(cell, tag) for cell in rest):
                yield f"exercise{title}: needs a {tag} cell outside the solution"


def _leaks(notebook: NotebookNode, bare: NotebookNode) -> Iterator[str]:
    """Find what would be missing from a chapter without its solutions."""
    meant_to_work = [
        cell
        for cell in bare.cells
        if not has_tag(cell, "raises-exception", "skip-execution")
    ]
    source = nbformat.writes(NotebookNode(bare, cells=meant_to_work))
    report = ruff(["check", "--select=F821"], source)
    for name in sorted(set(re.findall(r"Undefined name `(\w+)`", report))):
        yield f"{name} is undefined once the solutions are removed"
    text = all_text(bare)
    for label in sorted(labels(all_text(notebook)) - labels(text)):
        if re.search(rf"[#`]{label}[)`]", text):
            yield f"{label} is in a solution, so nothing outside may refer to it"
