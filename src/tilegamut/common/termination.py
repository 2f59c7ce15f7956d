"""Let `finally` blocks run when the process is told to stop."""

import ctypes
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_NAMES = ("SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """A signal that would kill the process at once first unwinds this block, and then kills it.

    A signal that the program handles or ignores is left to it. Only the main thread can do this.
    """
    received: list[int] = []
    process, is_open = os.getpid(), True

    def unwind(number: int, _: object) -> None:
        if os.getpid() != process:  # a child that was forked inside the block
            _die_of(number)
        received.append(number)
        if is_open and len(received) == 1:  # a second must not cut the cleaning short
            raise SystemExit(128 + number)

    borrowed = _unhandled_signals()
    try:
        for number in borrowed:
            signal.signal(number, unwind)
        yield
    finally:
        is_open = False
        for number in borrowed:
            if signal.getsignal(number) is unwind:
                signal.signal(number, signal.SIG_DFL)
        if received:
            _die_of(received[0])


def _die_of(number: int) -> None:
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def _unhandled_signals() -> list[int]:
    if threading.current_thread() is not threading.main_thread():
        return []
    # Python does not know of a handler that the host's C code has set, so the system is asked.
    try:
        handler_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(
            ("PyOS_getsig", ctypes.pythonapi)
        )
    except AttributeError:  # embedded in a program that hides Python's symbols
        return []
    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    return [number for number in numbers if not handler_of(number)]
