"""The program of a child process, which does the package's work on files. See `_children.py`.

A request on stdin names a method of `Server`, with its arguments. The reply on stdout is a value,
an error and a list of warnings. The end of stdin means that the parent is gone or has given up.
"""

import contextlib
import functools
import os
import queue
import signal
import sys
import threading
import time
import types
import warnings
from typing import IO, Any

if __name__ == "__main__":
    # This takes the package from beside this file, and spares the imports of its `__init__.py`.
    sys.modules["unitfrac"] = types.ModuleType("unitfrac")
    sys.modules["unitfrac"].__path__ = [os.path.dirname(__file__)]

from unitfrac import _native
from unitfrac._pipes import receive, send

# Open files keep their disk space after they are deleted, so a child with no work closes them.
IDLE_SECONDS = 1

# How long stopped work has to roll back. After that, the next reader of the file does it.
TIDYING_SECONDS = 5


class Server:
    """The open catalogues, and the one list that is being read."""

    def __init__(self) -> None:
        self.opened = functools.lru_cache(maxsize=8)(_native.File)
        self.listed: _native.Stream | None = None

    def build(self, path: str, question: dict[str, str]) -> None:
        _native.build(path, question)

    def ask(self, path: str, method: str, *arguments: object) -> object:
        return getattr(self.opened(path), method)(*arguments)

    def start_list(self, path: str, question: dict[str, str]) -> None:
        self.listed = self.opened(path).solutions(question)

    def next_batch(self) -> bytes:
        return self.listed.next_packed() if self.listed else b""

    def end_list(self) -> None:
        self.listed = None

    def reply(self, method: str, *arguments: object) -> tuple[object, object, object]:
        """Errors and warnings go by the names of their classes, which the parent looks up."""
        with warnings.catch_warnings(record=True) as caught:
            try:
                value, error = getattr(self, method)(*arguments), None
            except (Exception, KeyboardInterrupt) as raised:
                value, error = None, (type(raised).__name__, str(raised))
        return value, error, [(one.category.__name__, str(one.message)) for one in caught]


def listen(pipe: IO[bytes], requests: "queue.SimpleQueue[Any]") -> None:
    """Passes requests on, and when there can be no more, ends the work and the process."""
    try:
        with contextlib.suppress(EOFError):
            while True:
                requests.put(receive(pipe))
    finally:
        _native.stop_all_work()
        requests.put(None)
        time.sleep(TIDYING_SECONDS)
        os._exit(1)


def main() -> None:
    # A terminal sends Ctrl-C here too, but what it means is for the parent to decide.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("always")
    server = Server()
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stdin, stdout = os.fdopen(0, "rb", buffering=0), os.fdopen(1, "wb", buffering=0)
    threading.Thread(target=listen, args=(stdin, requests), daemon=True).start()
    with contextlib.suppress(BrokenPipeError):
        while True:
            try:
                request = requests.get(timeout=IDLE_SECONDS)
            except queue.Empty:
                server.opened.cache_clear()
                request = requests.get()
            if request is None:
                break
            send(stdout, server.reply(*request))
    server.end_list()
    server.opened.cache_clear()
    # The interpreter's own ending has nothing left to do, and the parent may be waiting.
    os._exit(0)


if __name__ == "__main__":
    main()
