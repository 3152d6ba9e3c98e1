"""Running a chapter: the cache, the tags, the time limit and Ctrl-C."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from small_book import cell

from tools import ROOT
from tools.conventions import all_text, bare_figures
from tools.draft import to_notebook
from tools.execute import execute_all, executed
from tools.notebook import ChapterError


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr("tools.execute.CACHE", tmp_path)

    def run(text, **metadata):
        (notebook := to_notebook(text)).metadata.update(metadata)
        return executed(notebook, "draft")

    return run


@pytest.fixture(params=["mystnb", "execution", "_config.yml"])
def run_with(request, run, monkeypatch):
    """Run with an option of execution, in each of the places where it can be set."""

    def run_with(text, **options):
        if request.param == "_config.yml":
            monkeypatch.setattr("tools.notebook.book_options", lambda: options)
            return run(text)
        prefix = "execution_" if request.param == "mystnb" else ""
        return run(text, **{request.param: {prefix + k: v for k, v in options.items()}})

    return run_with


def test_errors_can_be_allowed(run_with):
    (failed,) = run_with(cell("1 / 0"), allow_errors=True).cells
    assert failed.outputs[0].ename == "ZeroDivisionError"


def test_a_cell_can_be_given_a_timeout(run_with):
    with pytest.raises(ChapterError, match="timed out"):
        run_with(cell("while True:\n    pass"), timeout=1)


def test_the_book_can_say_what_becomes_of_warnings(run, monkeypatch):
    monkeypatch.setattr(
        "tools.notebook.book_options", lambda: {"stderr_output": "show"}
    )
    (warned,) = run(cell("import warnings; warnings.warn('Careful')")).cells
    assert "Careful" in warned.outputs[0].text


def test_a_notebook_can_be_left_unrun(run, monkeypatch):
    assert run(cell("1 / 0"), mystnb={"execution_mode": "off"}).cells[0].outputs == []
    options = {"exclude_patterns": ["other*"]}
    monkeypatch.setattr("tools.notebook.book_options", lambda: options)
    with pytest.raises(ChapterError, match="ZeroDivisionError"):
        run(cell("1 / 0"))
    options["exclude_patterns"] = ["book/dr*.ipynb"]
    assert run(cell("1 / 0")).cells[0].outputs == []


def test_numpy_integers_are_numbers_and_a_quoted_role_is_not_run(run):
    prose = "{eval}`np.int64(-3)`, from `` {eval}`absent` ``"
    text = all_text(run(cell("import numpy as np") + prose))
    assert text.endswith("−3, from `` {eval}`absent` ``")


def test_numbers_are_computed_in_place_and_prose_edits_reuse_them(run):
    draft = (
        f"{cell('import os; x = 1')}First {{eval}}`x` {{eval}}`os.getpid()`.\n\n"
        f"{cell('x = 2')}Then {{eval}}`x`."
    )
    first = all_text(run(draft))
    assert "First 1 " in first and "Then 2." in first
    assert all_text(run(draft.replace("Then", "Next"))) == first.replace("Then", "Next")
    assert all_text(run(draft.replace("x = 2", "x = -3"))).endswith("Then −3.")


@pytest.mark.parametrize(
    ("draft", "complaint"),
    [
        ("{eval}`missing`", "NameError"),
        ("{eval}`1 / 3`", "must give a string"),
        ("{eval}`__import__('numpy').float64(3)`", "must give a string"),
        (cell("import warnings; warnings.warn('Careful')"), "(?s)warned.*Careful"),
        (cell("import os; os._exit(1)"), "(?s)kernel died.*os._exit"),
        (
            cell("x = ...", "starter") + cell("assert x", "self-check"),
            "passes on the untouched starter",
        ),
    ],
)
def test_a_bad_chapter_fails_every_time(run, draft, complaint):
    for _ in range(2):
        with pytest.raises(ChapterError, match=complaint):
            run(draft)


@pytest.mark.parametrize("endless", ["while True:\n    pass", "sleep(1e6)"])
def test_a_chapter_without_end_is_stopped(run, monkeypatch, endless):
    monkeypatch.setenv("CHAPTER_SECONDS", "2")
    before = set(psutil.Process().children())
    with pytest.raises(ChapterError, match="(?s)CHAPTER_SECONDS=2.*import sleep"):
        run(cell(f"from time import sleep\n{endless}"))
    assert set(psutil.Process().children()) <= before


@pytest.mark.parametrize("limit", ["0", "nan", "soon"])
def test_a_bad_limit_is_named(run, monkeypatch, limit):
    monkeypatch.setenv("CHAPTER_SECONDS", limit)
    with pytest.raises(ChapterError, match=f"positive number, not '{limit}'"):
        run(cell("1"))


def test_a_figure_needs_show_or_its_own_alternative_text(run):
    plotted = run(cell("import matplotlib.pyplot as plt; plt.plot([0, 1])"))
    assert "not passed to show()" in next(bare_figures(plotted))
    plotted.cells[0].metadata.mystnb = {"image": {"alt": "A line"}}
    assert list(bare_figures(plotted)) == []


def test_progress_is_counted_and_every_failure_is_reported(run, capsys):
    with pytest.raises(ChapterError, match="(?s)a: .*KeyError.*b: .*ZeroDivision"):
        execute_all({"a": to_notebook(cell("{}[0]")), "b": to_notebook(cell("1 / 0"))})
    printed = capsys.readouterr().out
    assert "1 of 2: " in printed and "2 of 2: " in printed


INTERRUPTED = '''
import pathlib, signal, sys
from nbformat.v4 import new_code_cell, new_notebook
from tools import execute

signal.signal(signal.SIGINT, signal.default_int_handler)
execute.CACHE, execute.MAX_KERNELS = pathlib.Path(sys.argv[1], "cache"), 1
code = f"""import os, time
open({sys.argv[1]!r} + f"/{{os.getpid()}}.pid", "w")
time.sleep(1e6)"""
execute.execute_all({name: new_notebook(cells=[new_code_cell(code)]) for name in "abc"})
'''


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send SIGINT to one process")
def test_ctrl_c_ends_the_running_chapter_and_starts_no_other(tmp_path):
    command = [sys.executable, "-c", INTERRUPTED, tmp_path]
    build = subprocess.Popen(command, cwd=ROOT, stderr=subprocess.DEVNULL)
    try:
        while build.poll() is None and not list(tmp_path.glob("*.pid")):
            time.sleep(0.1)
        build.send_signal(signal.SIGINT)
        assert build.wait(timeout=300) != 0
    finally:
        build.kill()
    (started,) = tmp_path.glob("*.pid")
    assert not psutil.pid_exists(int(started.stem))
