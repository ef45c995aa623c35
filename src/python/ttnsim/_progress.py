"""A progress bar for long runs, in a terminal or in a notebook."""
from __future__ import annotations

import html
import os
import shutil
import sys
from typing import Any, Mapping

_WIDTH = 24


def is_watched() -> bool:
    return _in_notebook() or (sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb")


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _words(progress: Mapping[str, Any] | None, seconds: float) -> tuple[str, float | None, str]:
    """What stands before the bar, how full that is, and what stands behind it."""
    clock = f"{int(seconds) // 60}:{int(seconds) % 60:02}"
    if progress is None or progress["total"] == 0:
        return f"{clock} {'choosing the tree' if progress else 'working'}", None, ""
    state = f"{progress['done']}/{progress['total']}  bond {progress['max_bond']}  fidelity {progress['fidelity']:.4g}"
    return f"{clock} {progress['phase']}", progress["done"] / progress["total"], state


class Bar:
    """It shows nothing until it is drawn, and leaves nothing behind."""

    def __init__(self) -> None:
        self._cell: Any = None
        self._on_terminal = False

    def draw(self, progress: Mapping[str, Any] | None, seconds: float) -> None:
        label, share, state = _words(progress, seconds)
        if _in_notebook():
            value = "" if share is None else f" value='{share:.3f}'"
            self._show(f"<code>{html.escape(label)}</code> <progress{value}></progress> <code>{html.escape(state)}</code>")
            return
        bar = "" if share is None else f" [{'#' * int(_WIDTH * share):-<{_WIDTH}}] "
        self._on_terminal = True
        # A line that wraps cannot be erased.
        print("\r\033[K" + f"{label}{bar}{state}"[:shutil.get_terminal_size().columns - 1], end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._cell is not None:
            self._show("")
        if self._on_terminal:
            self._on_terminal = False
            print("\r\033[K", end="", file=sys.stderr, flush=True)

    def _show(self, markup: str) -> None:
        from IPython.display import display

        if self._cell is None:
            self._cell = display({"text/html": markup}, raw=True, display_id=True)
        else:
            self._cell.update({"text/html": markup}, raw=True)
