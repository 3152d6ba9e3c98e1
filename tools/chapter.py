"""The author's commands: ``python -m tools.chapter {tidy,preview,edit,save}``."""

import argparse
import sys
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from tools import BOOK
from tools.conventions import lint, problems
from tools.draft import to_notebook, to_text
from tools.notebook import ChapterError, is_notebook, notebooks, read
from tools.tidy import tidied


def tidy(paths: list[Path]) -> list[str]:
    """Tidy notebooks in place. Return what is still wrong with them."""
    for path in paths:  # before any is changed
        if not is_notebook(path):
            raise ChapterError(f"only a notebook can be tidied, not {path}")
    faults = []
    for path in paths:
        if path.suffix == ".ipynb":
            faults += _write(tidied(read(path)), path)
        else:  # text holds no run to clear
            faults += [f"{path.name}: {fault}" for fault in problems(read(path))]
    return faults


def save(draft: Path) -> list[str]:
    """Write a draft to book/ as a tidy notebook. Return what is wrong with it."""
    notebook = to_notebook(draft.read_text(encoding="utf-8"))
    return _write(notebook, BOOK / f"{draft.stem}.ipynb")


def edit(chapter: Path, folder: Path) -> list[str]:
    """Write a chapter into a folder as a draft."""
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{chapter.stem}.md"
    target.write_text(to_text(read(chapter)), encoding="utf-8")
    print(f"wrote {target}")
    return []


def _write(notebook: NotebookNode, path: Path) -> list[str]:
    if not path.exists() or read(path) != notebook:
        path.write_text(nbformat.writes(notebook) + "\n", "utf-8", newline="\n")
        print(f"wrote {path}")
    return [f"{path.name}: {fault}" for fault in (*problems(notebook), *lint(notebook))]


def _file(name: str) -> Path:
    if not Path(name).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {name}")
    return Path(name)


def main() -> None:
    """Run the command named on the command line."""
    parser = argparse.ArgumentParser(prog="python -m tools.chapter")
    commands = parser.add_subparsers(dest="command", required=True)
    tidying = commands.add_parser("tidy", help="clear, fold and format in place")
    viewing = commands.add_parser("preview", help="build and photograph one page")
    editing = commands.add_parser("edit", help="notebook to text draft")
    saving = commands.add_parser("save", help="text draft to notebook in book/")
    tidying.add_argument("paths", type=_file, nargs="*", help="by default, all")
    for command in (editing, saving, viewing):
        command.add_argument("path", type=_file)
    editing.add_argument("folder", type=Path)
    viewing.add_argument(
        "--views",
        nargs="*",
        choices=["light", "dark", "phone"],
        default=["light"],
        help="pictures to take; name none to skip the browser",
    )
    args = parser.parse_args()
    try:
        if args.command == "tidy":
            faults = tidy(args.paths or notebooks())
        elif args.command == "edit":
            faults = edit(args.path, args.folder)
        elif args.command == "save":
            faults = save(args.path)
        else:
            from tools.preview import preview  # only this one needs a browser driver

            faults = preview(args.path, args.views)
    except ChapterError as error:
        faults = [str(error)]
    sys.exit("\n".join(["PROBLEMS", *faults]) if faults else 0)


if __name__ == "__main__":
    main()
