"""Build small books, and look at the site, slides and handouts made from them."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from small_book import PIXEL, SAMPLE, SECRETS, build, built_site, cell, make_book, words

from tools import handouts, slides
from tools.built import article, site_numbers
from tools.conventions import all_text
from tools.deliver import delivered_to
from tools.draft import to_notebook
from tools.execute import executed
from tools.pdf import log_problems, number_problems

LINKS = """# Links

See [the law](01-spring.ipynb#eq-spring-motion),
[the figure](01-spring.ipynb#fig-spring-wave) and
[passivity](01-spring.ipynb#thm-spring-passive).
"""
TEXT_NOTEBOOK = "---\nfile_format: mystnb\n---\n# Text\n\n"
PAGE = """# Page

```{exercise} A question
:label: ex-page
What?
```

```{solution} ex-page
Put simply.
```
"""
# Each cell prints its tag backwards, so that its output differs from its code.
TAGS = ["remove-cell", "remove-output", "remove_output", "remove-input", "hide-output"]
TAGGED = "".join(
    [
        TEXT_NOTEBOOK,
        cell("import sys\nfrom lambplate.display import show, table\nn = 6 * 7"),
        cell("import matplotlib.pyplot as plt"),
        "The answer is {eval}`n`.\n\n",
        cell("n = 1 / 0", "raises-exception"),
        cell("assert False, 'skipped'", "skip-execution"),
        cell("print('noise'.upper(), file=sys.stderr)", "remove-stderr"),
        cell("print(n)", "hide-output"),
        cell("display(table([['first'.upper()]], ['a']))\nprint('second'.upper())"),
        *(
            cell(
                f"show(plt.figure(), 'tag{i}', caption={tag!r}[::-1], alt='A')\n"
                f"table([[{tag!r}.upper()]], ['a'])",
                tag,
            )
            for i, tag in enumerate(TAGS)
        ),
    ]
)


def edited_sample():
    """Give the sample as a lecturer leaves it, with new cells and a pasted image."""
    notebook = to_notebook(SAMPLE)
    cells = notebook.cells
    (end,) = [i for i, each in enumerate(cells) if "{solution-end}" in each.source]
    cells[end:end] = [new_markdown_cell("Inserted."), new_code_cell("inserted = 1")]
    cells.append(new_markdown_cell("![A dot](attachment:image.png)"))
    cells[-1].attachments = {"image.png": PIXEL}
    return notebook


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    pages = {
        "01-spring.ipynb": edited_sample(),
        "02-links.ipynb": to_notebook(LINKS),
        "tags.md": TAGGED,
    }
    return built_site(make_book(tmp_path_factory.mktemp("book"), pages))


def test_plain_links_gain_numbers(site):
    text = words(site / "book/02-links.html")
    assert "See the law (1.1), Figure 1.3 and passivity (Theorem 1.1)." in text


def test_page_has_computed_numbers_and_solutions_but_no_launch_button(site):
    text = words(site / "book/01-spring.html")
    assert "−3.1 × 10⁻⁵" in text
    assert all(secret in text for secret in SECRETS)
    assert b"mybinder" not in (site / "book/01-spring.html").read_bytes()


def test_a_pasted_image_is_shown(site):
    image = article(site / "book/01-spring.html").select_one("img[alt='A dot']")
    assert (site / "book" / image["src"]).read_bytes().startswith(b"\x89PNG")


def test_a_text_notebook_is_run_and_its_tags_are_obeyed(site):
    text = words(site / "book/tags.html")
    for shown in ("answer is 42.", "ZeroDivisionError", "'skipped'", "'remove-output'"):
        assert shown in text
    for absent in ("AssertionError", "NOISE", "'remove-cell'", "'remove-input'"):
        assert absent not in text
    for tag in TAGS:
        is_kept = tag in ("remove-input", "hide-output")
        assert (tag[::-1] in text) == (tag.upper() in text) == is_kept, tag
    assert "Hide the output" in text
    assert text.index("FIRST") < text.index("SECOND")
    assert article(site / "book/tags.html").select("details #fig-tag4")


def test_a_failed_build_fails_until_it_is_mended(tmp_path):
    make_book(tmp_path, {"a.md": "# A\n\n```{nonsense}\n```\n\n[b](#absent)"})
    for _ in range(2):
        run = build(tmp_path)
        assert run.returncode and "nonsense" in run.stderr and "absent" in run.stderr
    page = tmp_path / "book/a.md"
    page.write_text(TEXT_NOTEBOOK + cell("assert False"))
    run = build(tmp_path)
    assert run.returncode and "AssertionError" in run.stderr
    page.write_text("# A")
    assert build(tmp_path).returncode == 0


def test_a_second_build_follows_new_numbers_and_new_contents(tmp_path):
    pages = {"01-spring.md": SAMPLE, "02-links.md": LINKS.replace(".ipynb", ".md")}
    site = built_site(make_book(tmp_path, pages | {"03-old.md": "# Old"}))
    assert "the law (1.1)" in words(site / "book/02-links.html")
    assert article(site / "book/01-spring.html").select(".tag_hide-input")[3:]

    earlier = "$$ a $$ (eq-a)\n\n```{prf:theorem}\n:label: thm-a\nA\n```\n\n(sec-spring"
    (tmp_path / "book/01-spring.md").write_text(
        SAMPLE.replace("\n(sec-spring", "\n" + earlier), "utf-8"
    )
    text = words(built_site(tmp_path) / "book/02-links.html")
    assert "the law (1.2), Figure 1.3 and passivity (Theorem 1.2)" in text

    (tmp_path / "book/03-old.md").rename(tmp_path / "book/03-new.md")
    (toc := tmp_path / "_toc.yml").write_text(toc.read_text().replace("old", "new"))
    assert "03-new.html" in (built_site(tmp_path) / "book/01-spring.html").read_text(
        "utf-8"
    )
    assert list(site.rglob("03-old.*")) == []


def test_the_switches_for_solutions_and_binder(tmp_path):
    pages = {"01-spring.ipynb": edited_sample(), "page.md": PAGE}
    make_book(tmp_path, pages, "https://github.com/someone/something")
    site = built_site(tmp_path, solutions="no")
    page = site / "book/01-spring.html"
    downloads = [path.read_text("utf-8") for path in site.glob("_sources/book/*")]
    for text in (words(page) + words(site / "book/page.html"), "".join(downloads)):
        assert "Where the peak is" in text and "A question" in text
        assert not any(secret in text for secret in SECRETS)
    assert "insert" not in (site / "searchindex.js").read_text(encoding="utf-8")
    link = b"mybinder.org/v2/gh/someone/something/main?urlpath=lab/tree/book/01-spring"
    assert link in page.read_bytes()


def test_handout_has_starter_and_check_but_no_solution_or_myst(site):
    chapter = executed(edited_sample(), "01-spring")
    sheet = handouts.handout(chapter, "01-spring", site_numbers(site))
    assert sheet.cells[-1].attachments == {"image.png": PIXEL}
    text = all_text(sheet)
    for part in (
        "## Exercise 1.2",
        "from (1.2)",
        "your code here",
        "assert abs(peak_f",
    ):
        assert part in text
    assert not any(part in text for part in (*SECRETS, "{exercise}", "{eq}", "](#"))


@pytest.mark.parametrize("tool", [handouts, slides])
def test_a_users_files_survive(tool, site, tmp_path, monkeypatch):
    nbformat.write(edited_sample(), chapter := tmp_path / "01-spring.ipynb")
    monkeypatch.setattr(handouts, "notebooks", lambda pattern: [chapter])
    (target := tmp_path / "course").mkdir()
    (target / "marks.csv").write_text("mine")
    for _ in range(2):
        tool.main(site, target)
    assert (target / "marks.csv").read_text() == "mine"
    assert list(target.rglob("01-spring.*"))


@pytest.mark.parametrize("in_build", [False, True])
def test_only_unchanged_files_of_the_last_delivery_are_replaced(
    tmp_path, monkeypatch, in_build
):
    if in_build:
        monkeypatch.setattr("tools.deliver.BUILD", tmp_path)

    def deliver(**files):
        with delivered_to(tmp_path) as folder:
            for name, text in files.items():
                (folder / name).write_text(text)

    def held():
        return {path.name: path.read_text() for path in tmp_path.glob("?")}

    deliver(a="old", b="old", c="old")
    (tmp_path / "c").write_text("mine")
    deliver(a="new")
    assert held() == {"a": "new", "c": "mine"}
    with pytest.raises(SystemExit, match="would be replaced: c"):
        deliver(a="newer", c="newer")
    assert held() == {"a": "new", "c": "mine"}


def test_deck_has_points_equations_and_figures_but_no_prose(site):
    deck = "".join(slides.slides(article(site / "book/01-spring.html")))
    for part in (
        "motion by 5.0",
        "(1.2)",
        "Figure 1.3",
        "Passivity",
        "The peak is close",
    ):
        assert part in deck
    assert deck.count('class="sliders"') == 2
    assert not any(part in deck for part in (*SECRETS, "A unit mass", "import"))


def test_pdf_checks_notice_a_wrong_number_and_a_lost_character():
    aux = r"\newlabel{equation:book/a:eq-a}{{1.2}{3}{}{equation.1.2}{}}"
    assert not list(number_problems(aux, "", {"eq-a": "(1.2)"}))
    assert list(number_problems(aux, "", {"eq-a": "(1.3)"}))
    assert list(number_problems(aux, "", {"ex-a": "Exercise 1.1"}))
    assert list(log_problems("Missing character: There is no ★ in font"))
