"""What the Makefile installs into .venv, and when. Nothing here really runs pip."""

import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest

from tools import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are scripts")

# A stand-in for Python 3.MINOR. It notes each use of venv or pip in the file "log".
PYTHON = f"""#!{sys.executable}
import pathlib, shutil, sys
kind, *words = sys.argv[1:]
if kind == "-c":
    sys.version_info = (3, MINOR, 0)
    sys.modules["pip"] = None if pathlib.Path("no-pip").exists() else sys
    sys.exit(exec(words[0]))
with open("log", "a") as log:
    print(*words, file=log)
if words[0] == "venv":
    shutil.rmtree(".venv", ignore_errors=True)
    pathlib.Path(".venv/bin").mkdir(parents=True)
    shutil.copy(__file__, ".venv/bin/python")
sys.exit(words[0] == "pip" and pathlib.Path("offline").exists())
"""
PINNED, NEWEST = "--constraint requirements.txt", "--upgrade --upgrade-strategy eager"


@pytest.fixture
def make(tmp_path):
    """Run make beside stand-ins. Give the run, with the commands that it logged."""
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    for name, minor in {"old": 9, "python3": 11, "new": 14}.items():
        (tmp_path / name).write_text(PYTHON.replace("MINOR", str(minor)))
        (tmp_path / name).chmod(0o755)

    def run(*arguments):
        (log := tmp_path / "log").write_text("")
        result = subprocess.run(
            ["make", *arguments],
            cwd=tmp_path,
            env={"PATH": f"{tmp_path}:{os.environ['PATH']}"},
            capture_output=True,
            text=True,
        )
        text = log.read_text().replace("pip install --quiet --editable ", "")
        result.commands = text.splitlines()
        return result

    return run


def test_an_old_python_is_refused_before_anything_is_made(make, tmp_path):
    run = make("book", "PYTHON=old")
    assert run.returncode and "needs Python 3.11 or later" in run.stderr
    assert not (tmp_path / ".venv").exists()


def test_an_old_python_does_no_harm_to_a_good_environment(make):
    make("needs-site")
    assert make("needs-site", "PYTHON=old").returncode
    assert make("needs-site").commands == []


@pytest.mark.parametrize(
    ("existing", "arguments", "is_replaced"),
    [
        ("old", [], True),
        ("new", [], False),
        ("new", ["PYTHON=new"], False),
        ("new", ["PYTHON=python3"], True),
    ],
)
def test_which_environments_are_replaced(
    make, tmp_path, existing, arguments, is_replaced
):
    subprocess.run([tmp_path / existing, "-m", "venv"], cwd=tmp_path, check=True)
    assert make("venv", *arguments).commands == is_replaced * ["venv --clear .venv"]


def test_each_extra_is_installed_once_and_pins_can_be_changed(make):
    assert make("needs-site").commands == ["venv --clear .venv", f".[site] {PINNED}"]
    assert make("needs-lint").commands == [f".[lint] {PINNED}"]
    assert make("needs-site").commands == []
    assert make("needs-site", "PINS=").commands == [f".[site] {NEWEST}"]
    assert make("needs-site").commands == [f".[site] {PINNED}"]


@pytest.mark.parametrize("name", ["pyproject.toml", "requirements.txt"])
def test_nothing_is_installed_after_everything_until_a_list_changes(
    make, tmp_path, name
):
    make("setup")
    assert make("needs-site", "needs-lint").commands == []
    (tmp_path / name).write_text("# changed")
    assert make("needs-site").commands == [f".[site] {PINNED}"]


def test_an_environment_without_pip_is_kept_and_given_it(make, tmp_path):
    make("venv")
    (tmp_path / "no-pip").touch()
    assert make("needs-site").commands == ["ensurepip", f".[site] {PINNED}"]


def test_a_failed_installation_is_tried_again(make, tmp_path):
    (tmp_path / "offline").touch()
    assert make("needs-site").returncode
    (tmp_path / "offline").unlink()
    assert make("needs-site").commands == [f".[site] {PINNED}"]


def test_the_extras_and_the_oldest_python_are_those_of_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    asked = re.findall(r"^[\w-]+:.* needs-(\w+)", (ROOT / "Makefile").read_text(), re.M)
    assert set(asked) == set(project["optional-dependencies"])
    assert project["requires-python"] == ">=3.11"
