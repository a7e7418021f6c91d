"""Reads the measured data that ships in data/."""

from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).parent.parent / "data"


@cache
def rows(name: str) -> tuple[tuple[float, ...], ...]:
    lines = (_FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()[1:]
    return tuple(tuple(float(cell) for cell in line.split(",")) for line in lines)
