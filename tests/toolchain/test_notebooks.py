"""Tidying, drafts, the conventions, and finding the solutions."""

import copy
import subprocess
import sys

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from small_book import PIXEL, SAMPLE, cell

from tools import chapter
from tools.conventions import all_text, problems
from tools.draft import to_notebook, to_text
from tools.notebook import ChapterError, read
from tools.solutions import text_without_solutions, without_solutions

START, END = "```{solution-start} ex-a\n```", "```{solution-end}\n```"


def as_saved_by_jupyterlab(notebook):
    notebook = copy.deepcopy(notebook)
    notebook.metadata.kernelspec.display_name = "Python 3 (ipykernel)"
    notebook.metadata.language_info.version = "3.11.7"
    for each in notebook.cells:
        each.metadata.pop("jupyter", None)
        each.metadata.pop("jp-MarkdownHeadingCollapsed", None)
        if each.cell_type == "code":
            each.execution_count = 1
            each.outputs = [new_output("stream", text="from an old run")]
        else:
            each.metadata.user_expressions = []
    return notebook


def test_draft_and_notebook_convert_both_ways():
    notebook = to_notebook(SAMPLE)
    assert list(problems(notebook)) == []
    assert to_notebook(to_text(notebook)) == notebook


def test_tidy_undoes_a_run_in_jupyterlab(tmp_path):
    original = to_notebook(SAMPLE)
    nbformat.write(as_saved_by_jupyterlab(original), path := tmp_path / "a.ipynb")
    assert "holds outputs: run `make tidy`" in "\n".join(problems(read(path)))
    assert chapter.tidy([path]) == []
    assert read(path) == original


def test_tidy_checks_a_text_notebook_and_leaves_it_alone(tmp_path):
    text = SAMPLE.replace("{prf:ref}", "{numref}")
    (path := tmp_path / "a.md").write_text(text, "utf-8")
    (fault,) = chapter.tidy([path])
    assert "plain link" in fault and path.read_text("utf-8") == text


def test_tidy_changes_nothing_if_one_file_is_no_notebook(tmp_path):
    saved = as_saved_by_jupyterlab(to_notebook(SAMPLE))
    nbformat.write(saved, path := tmp_path / "a.ipynb")
    before = path.read_bytes()
    (page := tmp_path / "b.md").write_text("# A page")
    with pytest.raises(ChapterError, match="b.md"):
        chapter.tidy([path, page])
    assert path.read_bytes() == before


def test_nbval_passes_once_a_notebook_is_tidy(tmp_path):
    cells = [
        new_code_cell("print(1)"),
        new_code_cell("1 / 0", metadata={"tags": ["raises-exception"]}),
        new_code_cell("1 / 0", metadata={"tags": ["skip-execution"]}),
    ]
    cells[0].update(execution_count=1, outputs=[new_output("stream", text="2\n")])
    nbformat.write(new_notebook(cells=cells), path := tmp_path / "a.ipynb")
    chapter.tidy([path])
    command = [sys.executable, "-m", "pytest", "--nbval", path]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert "2 passed, 1 skipped" in run.stdout


def test_tidy_edit_and_save_keep_pasted_images_and_metadata(tmp_path, monkeypatch):
    options = {"mystnb": {"image": {"alt": "A dot"}}, "slideshow": {"slide_type": "-"}}
    cells = [
        new_markdown_cell("# A\n\n## B\n\n![](attachment:a%20b.png)", metadata=options),
        new_code_cell("x = 1", metadata=options),
    ]
    cells[0].attachments = {"a b.png": PIXEL}
    whole = {"mystnb": {"merge_streams": True}}
    nbformat.write(
        new_notebook(cells=cells, metadata=whole), path := tmp_path / "a.ipynb"
    )
    monkeypatch.setattr(chapter, "BOOK", tmp_path)
    chapter.edit(path, tmp_path / "drafts")
    chapter.tidy([path])
    tidy = read(path)
    path.unlink()
    chapter.save(tmp_path / "drafts/a.md")
    assert read(path) == tidy
    assert tidy.metadata.mystnb == whole["mystnb"]
    assert [each.metadata for each in tidy.cells] == 3 * [options]
    images = [each.get("attachments") for each in tidy.cells]
    assert images == [None, {"a b.png": PIXEL}, None]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("{prf:ref}", "{numref}", "plain link"),
        ("{aligned}", "{align}", "use aligned"),
        ("$|C|$ = ", "$|C| = ", "close the maths"),
        ("{eq}`eq-spring-motion`", "{eq}`eq-other`", "not in this chapter"),
        (" · easy", "", "the title must"),
        (":class: dropdown", "", "needs a solution"),
        (":tags: [self-check]", "", "needs a self-check"),
        ("def peak_frequency", "def other", "once the solutions are removed"),
    ],
)
def test_breach_is_noticed(old, new, complaint):
    found = problems(to_notebook(SAMPLE.replace(old, new, 1)))
    assert complaint in "\n".join(found)


def test_a_number_in_the_prose_may_not_change_later():
    draft = cell("mass = 1") + "\nIt weighs {eval}`mass` kg.\n\n"
    assert list(problems(to_notebook(draft + cell("other = 2")))) == []
    (fault,) = problems(to_notebook(draft + cell("mass = 2")))
    assert "a later cell changes mass" in fault


def test_a_cell_that_is_meant_to_fail_may_use_an_undefined_name():
    assert list(problems(to_notebook(cell("absent", "raises-exception")))) == []


@pytest.mark.parametrize(
    "sources",
    [
        ["before", START, "secret", END, "after"],
        [f"before\n{START}\nsecret", f"secret\n{END}\nafter"],
        [f"before\n\n{START}\nsecret\n{END}\n\nafter"],
        [
            "before",
            "#### Solution",
            START,
            "secret",
            f"#### End of solution\n{END}\nafter",
        ],
        ["before\n:::{solution} ex-a\nsecret\n:::\nafter"],
        ["before\n````{solution} ex-a\n```python\nsecret\n```\nsecret\n````\nafter"],
        ["before\n  ~~~ {solution} ex-a\n  secret\n  ~~~\nafter"],
    ],
)
def test_fences_decide_what_is_a_solution(sources):
    notebook = new_notebook(cells=list(map(new_markdown_cell, sources)))
    assert all_text(without_solutions(notebook)).split() == ["before", "after"]
    assert text_without_solutions("\n\n".join(sources)).split() == ["before", "after"]


def test_a_stale_tag_hides_nothing_and_a_solution_takes_its_image_along():
    prose = new_markdown_cell(f"Words\n{START}\n![](attachment:a.png)\n{END}")
    prose.attachments = {"a.png": PIXEL}
    moved_out = new_code_cell("x = 1", metadata={"tags": ["solution"]})
    bare = without_solutions(new_notebook(cells=[prose, moved_out]))
    assert [each.source for each in bare.cells] == ["Words", "x = 1"]
    assert "attachments" not in bare.cells[0]


@pytest.mark.parametrize("fences", [[START], [END], [START, START, END]])
def test_unpaired_fences_are_refused(fences):
    with pytest.raises(ChapterError, match="has no {solution-"):
        without_solutions(new_notebook(cells=list(map(new_markdown_cell, fences))))
