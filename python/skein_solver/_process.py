"""The one solver process, which internal/bridge answers for."""

from __future__ import annotations

import atexit
import contextlib
import itertools
import json
import os
import pathlib
import queue
import subprocess
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ._errors import SolverError

Message = dict[str, Any]

PATIENCE = 10
"""Seconds that the process gets to store its checkpoints and remove its files."""


def command() -> str:
    binary = pathlib.Path(os.environ.get("SKEIN_COMMAND") or pathlib.Path(__file__).with_name("bin") / "skein")
    if not binary.is_file():
        raise SolverError(f"{binary} is missing; install skein-solver with pip, or name a skein in SKEIN_COMMAND")
    return str(binary.absolute())


def _settings() -> tuple[str | None, ...]:
    """What a process reads from its environment, so that a change calls for another."""
    return tuple(os.environ.get(name) for name in ("SKEIN_COMMAND", "SKEIN_HIGHS", "SKEIN_TOKEN", "TMPDIR"))


class Process:
    """Takes calls from any thread. It ends when its input does, so it cannot outlive Python."""

    def __init__(self) -> None:
        self.settings = _settings()
        self.users = 0
        self.ended = False
        self.networks: dict[str, Message] = {}
        """The summaries of those that are loaded, by name."""
        self._ids = itertools.count(1)
        self._replies: dict[int, queue.SimpleQueue[Message]] = {}
        self._frames = queue.SimpleQueue[tuple[bytes, ...]]()
        # In a session of its own, it hears of Ctrl-C only from here.
        self._child = subprocess.Popen(
            [command(), "bridge"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd="/",
            start_new_session=True,
        )
        assert self._child.stdin and self._child.stdout
        self._input, self._output = self._child.stdin, self._child.stdout
        threading.Thread(target=self._listen, name="skein", daemon=True).start()
        threading.Thread(target=self._write, name="skein", daemon=True).start()

    def call(self, message: Message, arrays: Iterable[bytes], hear: Callable[[Message], None] | None) -> Message:
        """Returns the last reply to a call, after passing each earlier one to `hear`."""
        number = next(self._ids)
        replies = self._replies[number] = queue.SimpleQueue[Message]()
        try:
            self._send({**message, "id": number}, arrays)
            while True:
                try:
                    reply = replies.get(timeout=0.2)  # Ctrl-C may have gone to another thread, and woken nobody
                except queue.Empty:
                    if self.ended and replies.empty():
                        raise SolverError(self._why_ended()) from None
                    continue
                if "progress" not in reply and "log" not in reply:
                    return reply
                if hear:
                    hear(reply)
        except Exception:
            self._send({"id": number, "verb": "cancel"}, ())
            raise
        except BaseException:
            self.close()
            raise
        finally:
            del self._replies[number]

    def drop(self, name: str) -> None:
        """Lets go of a network. The garbage collector calls this, so it must not wait."""
        if self.networks.pop(name, None) is not None:
            self._send({"verb": "drop", "name": name}, ())

    def _send(self, message: Message, arrays: Iterable[bytes]) -> None:
        self._frames.put((json.dumps(message).encode() + b"\n", *arrays))

    def _write(self) -> None:
        # Signal handlers run in the main thread only, so here no exception can cut a frame short.
        with contextlib.suppress(BrokenPipeError, ValueError):  # it has ended, which the callers are about to see
            while frame := self._frames.get():
                for chunk in frame:
                    rest = memoryview(chunk)
                    while rest:
                        rest = rest[self._input.write(rest) :]
                del frame, chunk, rest  # a network's arrays need not wait for the next call

    def _listen(self) -> None:
        # A buffered reader would hold a lock while it waits, which a forked child could never take.
        pending = bytearray()
        try:
            while chunk := self._output.read(1 << 16):
                pending += chunk
                if b"\n" in chunk:
                    *lines, pending = pending.split(b"\n")
                    for reply in map(json.loads, lines):
                        if replies := self._replies.get(reply["id"]):
                            replies.put(reply)
        finally:
            self._output.close()
            self.close()

    def _why_ended(self) -> str:
        status = self._child.wait()
        if status == 0:
            return "the solver was stopped"
        return f"the solver process has ended with status {status}; if that is -9, it may have run out of memory"

    def close(self) -> None:
        """Stops every call, and returns once the process and its files are gone."""
        self.ended = True
        self._frames.put(())
        self._input.close()
        self._child.terminate()
        try:
            self._child.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            pass
        finally:
            self._child.kill()
            self._child.wait()

    def disown(self) -> None:
        """Leaves the process to the parent, in a forked child."""
        self._input.close()
        self._output.close()
        self._child.returncode = 0


_lock = threading.Lock()
_current: Process | None = None


@contextlib.contextmanager
def process() -> Iterator[Process]:
    """Lends the solver process, starting one if need be."""
    global _current
    with _lock:
        if _current and not _current.users and _current.settings != _settings():
            _current.close()
        if _current is None or _current.ended:
            _current = Process()
        lent = _current
        lent.users += 1
    try:
        yield lent
    finally:
        with _lock:
            lent.users -= 1


def drop(name: str) -> None:
    if _current:
        _current.drop(name)


@atexit.register
def _close() -> None:
    if _current:
        _current.close()


def _after_fork() -> None:
    global _current, _lock
    if _current:
        _current.disown()
    _current, _lock = None, threading.Lock()


os.register_at_fork(after_in_child=_after_fork)
