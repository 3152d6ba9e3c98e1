"""Put generated files into a folder without harming the user's own files there."""

import hashlib
import json
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tools import BUILD

RECEIPT = ".generated.json"


@contextmanager
def delivered_to(target: Path) -> Iterator[Path]:
    """Give an empty folder to fill, then move what it holds to `target`.

    A file is replaced or removed only if the last delivery wrote it and no one has
    changed it since. A folder of _build that has no receipt yet is taken to be ours.
    """
    receipt = target / RECEIPT
    before = json.loads(receipt.read_bytes()) if receipt.exists() else {}
    ours = {name for name in before if _digest(target / name) == before[name]}
    with tempfile.TemporaryDirectory() as temporary:
        yield (staging := Path(temporary))
        now = {
            path.relative_to(staging).as_posix(): _digest(path)
            for path in staging.rglob("*")
            if path.is_file()
        }
        theirs = [
            n for n in now.keys() - ours if _digest(target / n) not in ("", now[n])
        ]
        if theirs and (before or not target.resolve().is_relative_to(BUILD)):
            sys.exit(
                f"{target} holds files of your own that would be replaced: "
                f"{', '.join(sorted(theirs))}. Move them, or name another folder."
            )
        for name in ours - now.keys():
            (target / name).unlink()
        for name in now:
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(staging / name, target / name)
    target.mkdir(parents=True, exist_ok=True)
    receipt.write_text(json.dumps(now), encoding="utf-8")


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""
