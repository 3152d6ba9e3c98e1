"""The tools that build and check the book. CONTRIBUTING.md says how to use them."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BOOK = ROOT / "book"
BUILD = ROOT / "_build"

# Python looks for garbage after every 700 new objects, and Sphinx, SymPy and Matplotlib
# make millions that last. Looking less often saves up to a quarter of their time.
GARBAGE_THRESHOLD = 100_000
