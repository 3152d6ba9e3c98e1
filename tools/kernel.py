"""Run cells in a fresh kernel, and stop it if it overruns or the build is stopped."""

import asyncio
import os
import re
import sys
import tempfile
import time
from threading import Event

import nbformat
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from tools import GARBAGE_THRESHOLD
from tools.notebook import ChapterError

ANSI = re.compile(r"\x1b\[[0-9;]*m")
ENVIRONMENT = {
    "LAMBPLATE_FIGURES": "record",
    "LAMBPLATE_PROGRESS": "0",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # On Linux, keep freed arrays of up to 32 MB for reuse, and spare the page faults.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
}
# A kernel of this Python, never a user's namesake. It starts sooner without a debugger.
LAUNCH = f"""import gc, sys
gc.set_threshold({GARBAGE_THRESHOLD})
sys.modules["debugpy"] = None
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()"""
# A chapter should need under a minute. The rest is room for a slow or busy machine.
CHAPTER_SECONDS = 300
POLL_SECONDS = 0.2


async def run(cells: list[NotebookNode], timeout: int | None, stop: Event) -> float:
    """Run cells in place, each within any `timeout`. Return the seconds taken."""
    limit = max(_limit(), timeout or 0)
    started, begun = time.monotonic(), []
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.kernel_spec.argv = [sys.executable, "-c", LAUNCH, "-f", "{connection_file}"]
    client = NotebookClient(
        NotebookNode(nbformat.v4.new_notebook(), cells=cells),
        km=manager,
        timeout=timeout,
        startup_timeout=CHAPTER_SECONDS,
        coalesce_streams=True,
        record_timing=False,
        shutdown_kernel="immediate",
        extra_arguments=["--log-level=ERROR", "--HistoryManager.enabled=False"],
        on_cell_execute=lambda cell, cell_index: begun.append(cell.source),
    )
    verdict = "the kernel died"
    # An empty folder shows that the chapter needs no file from the repository.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        options = {"cwd": folder, "env": os.environ | ENVIRONMENT, "cleanup_kc": True}
        work = asyncio.create_task(client.async_execute(**options))
        while not work.done():
            if begun and (stop.is_set() or time.monotonic() - started > limit):
                verdict = f"stopped at the time limit (CHAPTER_SECONDS={limit:g})"
                work.cancel()  # nbclient then kills the kernel
                break
            await asyncio.wait([work], timeout=POLL_SECONDS)
        try:
            await work
        except (CellExecutionError, CellTimeoutError) as error:
            raise ChapterError(ANSI.sub("", str(error))) from None
        except (DeadKernelError, asyncio.CancelledError):
            raise ChapterError(f"{verdict}, in:\n{begun[-1]}") from None
    return time.monotonic() - started


def _limit() -> float:
    text = os.environ.get("CHAPTER_SECONDS", str(CHAPTER_SECONDS))
    if re.fullmatch(r"\d*\.?\d+", text) and float(text) > 0:
        return float(text)
    raise ChapterError(f"CHAPTER_SECONDS must be a positive number, not {text!r}")
