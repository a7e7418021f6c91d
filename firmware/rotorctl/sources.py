"""One quantity from one sensor, with its age."""

from rotorctl.clock import WRAP_MASK, elapsed
from rotorctl.compat import const

_SHORTEST_LIFE_MILLIS = const(1000)
_LONGEST_LIFE_MILLIS = const(15000)
_BURST_MILLIS = const(300)  # samples closer than this count as one when timing the period


class Source:
    """Live from a sample until three of its own periods have passed, or `stale_millis` if set."""

    def __init__(self, name: str, stale_millis: int | None = None) -> None:
        self.name = name
        self.value = 0.0  # means nothing unless `live`
        self.live = False
        self.stamp = 0
        self.unread = False
        self.period_millis = _LONGEST_LIFE_MILLIS // 3
        self._stale_millis = stale_millis
        self._life_millis = stale_millis or _LONGEST_LIFE_MILLIS
        self._burst_stamp = -1
        self._gaps: list[int] = []

    def put(self, value: float, now: int) -> None:
        self.value = value
        self.stamp = now
        self.live = self.unread = True
        if self._burst_stamp < 0:
            self._burst_stamp = now
        elif (now - self._burst_stamp) & WRAP_MASK >= _BURST_MILLIS:
            self._time_period(now)

    def expire(self, now: int) -> bool:
        """Returns `live`. Staleness latches, or the clock's wrap would revive an old sample."""
        if (now - self.stamp) & WRAP_MASK > self._life_millis:
            self.live = False
        return self.live

    def _time_period(self, now: int) -> None:
        gap = min(elapsed(now, self._burst_stamp), _LONGEST_LIFE_MILLIS)
        self._burst_stamp = now
        gaps = self._gaps or [gap] * 4
        gaps.pop(0)
        gaps.append(gap)
        self._gaps = gaps
        # The second longest of four: one dropout does not stretch it, nor uneven pairs shrink it.
        self.period_millis = sorted(gaps)[2]
        self._life_millis = self._stale_millis or min(
            max(3 * self.period_millis, _SHORTEST_LIFE_MILLIS), _LONGEST_LIFE_MILLIS
        )
