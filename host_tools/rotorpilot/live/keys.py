"""Single key presses from the terminal, with no Enter and no waiting."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

if sys.platform == "win32":
    import msvcrt

    @contextmanager
    def key_presses() -> Iterator[Callable[[], str]]:
        """Yields a function that returns the keys pressed since it was last called."""
        yield lambda: msvcrt.getwch() if msvcrt.kbhit() else ""

else:
    import select
    import termios
    import tty

    @contextmanager
    def key_presses() -> Iterator[Callable[[], str]]:
        """Yields a function that returns the keys pressed since it was last called."""
        terminal = sys.stdin.fileno()

        def pressed() -> str:
            ready = select.select([terminal], [], [], 0)[0]
            return os.read(terminal, 64).decode("ascii", "replace") if ready else ""

        before = termios.tcgetattr(terminal)
        tty.setcbreak(terminal)
        try:
            yield pressed
        finally:
            termios.tcsetattr(terminal, termios.TCSAFLUSH, before)
