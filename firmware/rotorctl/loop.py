"""Runs the board at a fixed rate, and collects garbage in the time that is left."""

import gc

from rotorctl.clock import TICK_MILLIS, WRAP_MASK, elapsed
from rotorctl.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from rotorctl.board import Board
    from rotorctl.ports.chip import Chip

_WATCHDOG_MILLIS = const(1000)  # the least that esp32 allows
_COLLECT_TICKS = const(25)
# If no tick leaves room, collect anyway: a late tick does less harm than a collection inside one.
_OVERDUE_TICKS = const(40)


def run(board: "Board", chip: "Chip") -> None:
    """Ends only by an exception."""
    collect_millis = _collect(chip)
    ticks_uncollected = 0
    due = chip.start_ticking(_WATCHDOG_MILLIS)
    while True:
        board.tick(chip.millis())
        board.chores(chip.millis())
        chip.feed_watchdog()

        ticks_uncollected += 1
        if ticks_uncollected >= _COLLECT_TICKS:
            slack = TICK_MILLIS - elapsed(chip.millis(), due)
            if slack > collect_millis or ticks_uncollected >= _OVERDUE_TICKS:
                collect_millis = _collect(chip)
                ticks_uncollected = 0

        while board.lock_step:
            board.serve(chip.millis())
            if elapsed(chip.millis(), due) >= TICK_MILLIS:
                break
        due = _next_due(due, chip.millis())
        chip.sleep_until(due)


def _next_due(due: int, now: int) -> int:
    """Ticks keep to one grid. One that is half a period late is dropped, not caught up."""
    periods = (elapsed(now, due) + TICK_MILLIS // 2) // TICK_MILLIS
    return (due + TICK_MILLIS * (periods or 1)) & WRAP_MASK


def _collect(chip: "Chip") -> int:
    """Returns the most milliseconds that it can have taken."""
    start = chip.millis()
    gc.collect()
    return elapsed(chip.millis(), start) + 1
