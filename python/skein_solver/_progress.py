"""Shows how a long run goes."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Callable
from typing import Any

from ._process import Message

QUIET_START = 1.0
"""Seconds before anything is shown."""

Listener = Callable[[dict[str, Any]], object]


class Progress:
    """Keeps one line up to date, in a terminal or a notebook, and clears it at the end."""

    def __init__(self, wanted: Listener | bool | None) -> None:
        self._listener = wanted if callable(wanted) else None
        self._wanted = wanted
        self._started = time.monotonic()
        self._width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, *_: object) -> None:
        self._show("")

    def hear(self, reply: Message) -> None:
        if "log" in reply:
            self._show("")
            print(reply["log"], end="", file=sys.stderr)
            return
        text, elapsed = reply["progress"].pop("text"), time.monotonic() - self._started
        if self._listener:
            self._listener(reply["progress"])
        elif self._wanted or self._wanted is None and elapsed > QUIET_START and _is_watched():
            self._show(f"skein {elapsed:.0f} s: {text}"[: shutil.get_terminal_size((120, 24)).columns - 1])

    def _show(self, text: str) -> None:
        if text or self._width:
            print("\r" + text.ljust(self._width), end="" if text else "\r", file=sys.stderr, flush=True)
        self._width = len(text)


def _is_watched() -> bool:
    """A notebook's stream is no terminal, but it too starts a line anew at a carriage return."""
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
