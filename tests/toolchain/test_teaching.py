"""The lecturer's kit matches the chapters, and can be given out without answers."""

import re

import pytest

from tools import BOOK
from tools.conventions import EXERCISE, all_text
from tools.notebook import EVAL, has_tag, notebooks, read
from tools.solutions import without_solutions

GUIDE = (BOOK / "teaching.md").read_text(encoding="utf-8")
ANSWERS = {
    "examination": [" [2].", r"\pi/e", r"3\pi^2/32", "sigma =", "assert", "solve_ivp("],
    "projects": ["hankel1", "least_squares", "mp.quad", "The best radius", "bias ="],
}
# A question, from its label to the end of its directive, and then its solution.
QUESTION = re.compile(
    r":label: (\S+)\n(.*?)```.*?\{solution-start\}(.*?)\{solution-end\}", re.S
)


@pytest.mark.parametrize("name", ANSWERS)
def test_answers_are_left_out_and_questions_kept(name):
    page = read(BOOK / f"{name}.ipynb")
    whole, bare = all_text(page), all_text(without_solutions(page))
    assert EXERCISE.findall(bare) == EXERCISE.findall(whole) != []
    for answer in ANSWERS[name]:
        assert answer in whole and answer not in bare, answer


@pytest.mark.parametrize("name", ANSWERS)
def test_no_working_lies_outside_a_solution(name):
    cells = without_solutions(read(BOOK / f"{name}.ipynb")).cells
    _setup, *code = (cell for cell in cells if cell.cell_type == "code")
    assert all(has_tag(cell, "starter", "self-check") for cell in code)
    # Each part of a question starts with its letter, and so does its answer.
    lettered = [
        cell.source for cell in cells if re.search(r"^\([a-z]\) ", cell.source, re.M)
    ]
    assert all(EXERCISE.search(source) for source in lettered)


def test_marks_add_up_and_match_the_answers():
    def marks(text):
        parts = re.split(r"^\([a-z]\) ", EVAL.sub("", text), flags=re.M)[1:]
        return [
            sum(map(int, re.findall(r"\[(\d+)(?: marks)?\]", part))) for part in parts
        ]

    *paper, _diagnostic = QUESTION.findall(all_text(read(BOOK / "examination.ipynb")))
    assert len(paper) == 6
    for label, question, answer in paper:
        assert sum(marks(question)) == 20 and marks(answer) == marks(question), label


def test_the_guide_sets_every_chapter_by_its_present_exercises():
    exercises = {
        f"{path.name}#{label}": title.strip().split(" · ")
        for path in notebooks("[0-9]*")
        for title, label in EXERCISE.findall(all_text(read(path)))
    }
    chapters = set()
    for kind, items in re.findall(
        r"^- \*\*(Pencil|Computer):\*\*(.*(?:\n  .*)*)", GUIDE, re.M
    ):
        for title, target, grade in re.findall(r"\[(.+?)\]\((\S+)\), (\w+)", items):
            assert exercises[target] == [title, kind.lower(), grade]
            chapters.add(target.partition("#")[0])
    advice = "set some of every chapter's exercises in book/teaching.md"
    assert chapters == {path.name for path in notebooks("[0-9]*")}, advice


@pytest.mark.parametrize("page", ["index", "start"])
def test_chapters_are_listed_by_their_titles(page):
    text = all_text(read(BOOK / f"{page}.ipynb"))
    listed = re.findall(r"^(?:\| \[(\d+)\. |(\d+)\. \[)(.+?)\]\((\S+)\)", text, re.M)
    assert listed
    for in_table, in_list, title, name in listed:
        assert int(in_table or in_list) == int(name[:2])
        assert read(BOOK / name).cells[0].source.startswith(f"# {title}\n")
