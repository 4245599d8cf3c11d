"""Messages between the package and its child process: a pickle, after its length.

The pipes have no buffers. A fork would copy a buffer's bytes, and its lock.
"""

import pickle
from typing import IO, Any

LENGTH_BYTES = 8


def send(pipe: IO[bytes], message: object) -> None:
    body = pickle.dumps(message)
    unsent = memoryview(len(body).to_bytes(LENGTH_BYTES, "little") + body)
    while unsent:
        unsent = unsent[pipe.write(unsent) :]


def receive(pipe: IO[bytes]) -> Any:  # noqa: ANN401
    """The next message. Raises EOFError if the other end has closed."""
    return pickle.loads(_read(pipe, int.from_bytes(_read(pipe, LENGTH_BYTES), "little")))


def _read(pipe: IO[bytes], length: int) -> bytearray:
    data = bytearray()
    while len(data) < length:
        if not (more := pipe.read(length - len(data))):
            raise EOFError
        data += more
    return data
