"""The child processes in which the package reads and writes catalogues.

The wheel has its own SQLite, and Python's `sqlite3` has another. A POSIX lock belongs to a whole
process, so in one process the two would not see each other's locks, and either would drop them all
by closing the file. That corrupts catalogues. So this process never opens one.

A child serves one call or one half-read list at a time, and then waits for the next. It ends when
its stdin does, so none outlives this process. `_child_main.py` is its program.
"""

from __future__ import annotations

import atexit
import builtins
import contextlib
import os
import subprocess
import sys
import threading
import warnings
from collections.abc import Generator, Iterator
from typing import Any

from . import _errors
from ._keywords import Fields
from ._native import Solution, Stream
from ._pipes import receive, send

PROGRAM = os.path.join(os.path.dirname(os.path.abspath(__file__)), "_child_main.py")

# More idle children than this are ended.
MOST_IDLE = 4

# How long a child has to tidy up when it is ended. After that it does so in the background.
GRACE_SECONDS = 0.1

# The name of an exception's or a warning's class, and its message.
Raised = tuple[str, str]


class Child:
    """One child process, and the pipes to it."""

    def __init__(self) -> None:
        # A fork in between would get pipes that it does not know it must close.
        with _starting:
            _started.difference_update([child for child in _started.copy() if child.is_over()])
            try:
                self.process = subprocess.Popen(
                    [sys.executable or "python3", "-S", PROGRAM],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    bufsize=0,
                )
            except OSError as error:
                why = f"cannot start the process that opens catalogues: {error}"
                raise _errors.FileError(why) from None
            assert self.process.stdin and self.process.stdout
            self.requests, self.replies = self.process.stdin, self.process.stdout
            _started.add(self)

    def call(self, *request: object) -> tuple[Any, list[Raised]]:
        """Runs a method of the child's `Server`, and returns its value and its warnings."""
        if self.requests.closed:
            raise _errors.InvalidError("this list was broken off; ask for it again")
        try:
            send(self.requests, request)
            value, error, warned = receive(self.replies)
        except BaseException as interruption:
            # Its reply could otherwise be taken for that of the next request.
            self.end()
            if isinstance(interruption, EOFError | BrokenPipeError):
                code = self.process.wait()
                how = f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"
                raise _errors.FileError(f"the process that opens catalogues {how}") from None
            raise
        if error is not None:
            raise _class_named(error[0])(error[1])
        return value, warned

    def close_pipes(self) -> None:
        self.requests.close()
        self.replies.close()

    def end(self) -> None:
        """Stops whatever it is doing, and lets it exit."""
        self.close_pipes()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.process.wait(GRACE_SECONDS)

    def is_over(self) -> bool:
        return self.requests.closed and self.process.poll() is not None

    def __enter__(self) -> Child:
        return self

    def __exit__(self, *_: object) -> None:
        """Keeps it for the next call. This takes no lock, since a finalizer may run it anywhere."""
        if len(_idle) < MOST_IDLE and not self.requests.closed:
            _idle.append(self)
        else:
            self.end()


_starting = threading.RLock()
_started: set[Child] = set()
_idle: list[Child] = []


def _take_idle() -> Child | None:
    with contextlib.suppress(IndexError):
        while (child := _idle.pop()).process.poll() is not None:
            child.end()
        return child
    return None


def _class_named(name: str) -> Any:  # noqa: ANN401
    return getattr(_errors, name, None) or getattr(builtins, name, _errors.Error)


def _warn(warned: list[Raised]) -> None:
    """Points past this module and `Catalogue`, at the user's line."""
    for name, message in warned:
        warnings.warn(message, _class_named(name), stacklevel=4)


def build(path: str, question: Fields) -> None:
    """Builds in a new child, which has the present folder, umask, limits and stderr."""
    while idle := _take_idle():
        idle.end()
    with Child() as child:
        child.call("build", path, question)


def ask(path: str, method: str, *arguments: object) -> Any:  # noqa: ANN401
    """Calls a method of `_native.File` on the catalogue at an absolute path."""
    with _take_idle() or Child() as child:
        value, warned = child.call("ask", path, method, *arguments)
    _warn(warned)
    return value


def solutions(path: str, question: Fields) -> Iterator[Solution]:
    """A catalogue's list, which keeps a child to itself until it is read or dropped."""
    batches = _warnings_then_batches(path, question)
    _warn(next(batches))
    return Stream(batches)


def _warnings_then_batches(path: str, question: Fields) -> Generator[Any, None, None]:
    with _take_idle() or Child() as child:
        try:
            yield child.call("start_list", path, question)[1]
            while batch := child.call("next_batch")[0]:
                yield batch
        finally:
            # This frees the file for writers. A child that is gone has done so anyway.
            with contextlib.suppress(_errors.Error):
                child.call("end_list")


@atexit.register
def _end_all() -> None:
    _idle.clear()
    children = _started.copy()
    for child in children:
        child.close_pipes()
    for child in children:
        child.process.wait()


def _disown_after_fork() -> None:
    """The children belong to the process that forked, and must end when it does."""
    for child in _started:
        child.close_pipes()
        child.process.returncode = 0
    _started.clear()
    _idle.clear()
    _starting.release()


if sys.platform != "win32":
    os.register_at_fork(
        before=_starting.acquire,
        after_in_parent=_starting.release,
        after_in_child=_disown_after_fork,
    )
