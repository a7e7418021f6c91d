"""Emulated Picos for tests: bare, or with the firmware already in flash."""

from functools import cache
from pathlib import PurePosixPath

import pytest
from littlefs import LittleFS, UserContext

from rotorpilot.flash.bundle import board_files
from rotorpilot_hil.rp2040 import EmulatedBoard, NoImageError
from rotorpilot_hil.rp2040.chip import FILESYSTEM
from rotorpilot_hil.rp2040.uf2 import find_uf2
from rotorpilot_tables.boat import load_boat
from rotorpilot_tables.builder import build_image

_SIZE = FILESYSTEM.stop - FILESYSTEM.start
# As ports/rp2/modules/_boot.py formats it.
_GEOMETRY = {"block_size": 4096, "block_count": _SIZE // 4096, "prog_size": 256}


@cache
def _uf2_or_reason():
    try:
        return find_uf2()
    except NoImageError as error:
        return str(error)


def need_uf2():
    """The image's path. Skips the test where there is none."""
    found = _uf2_or_reason()
    if isinstance(found, str):
        pytest.skip(f"the emulated RP2040 has no MicroPython: {found}")
    return found


def bare_board(boat=None, files=None):
    """Stock MicroPython with only these files ({path: bytes or str}). It has not started yet."""
    need_uf2()
    board = EmulatedBoard(load_boat(boat) if isinstance(boat, str) else boat)
    board.chip.rp2040.flash[FILESYSTEM] = _littlefs_image(files or {})
    return board


def flashed_board(boat, extra_files=None):
    """As `flash` leaves it, without the wait. `boat` is a Boat or an example's name.

    `extra_files` are added, or take the place of those with the same path, such as main.py.
    """
    boat = load_boat(boat) if isinstance(boat, str) else boat
    return bare_board(boat, installed_files(boat) | (extra_files or {}))


@cache
def installed_files(boat):
    return board_files("rp2040", build_image(boat))


def files_on(board):
    """Everything in the chip's flash at this instant, read by littlefs on the host."""
    filesystem = _littlefs(bytearray(board.chip.rp2040.flash[FILESYSTEM]))
    filesystem.mount()
    files = {}
    for folder, _, names in filesystem.walk("/"):
        for name in names:
            path = str(PurePosixPath(folder, name)).lstrip("/")
            with filesystem.open(path, "rb") as file:
                files[path] = file.read()
    return files


def _littlefs(image):
    return LittleFS(UserContext(buffer=image), mount=False, **_GEOMETRY)


def _littlefs_image(files):
    filesystem = _littlefs(bytearray(b"\xff" * _SIZE))
    filesystem.format()
    filesystem.mount()
    for path, data in files.items():
        if "/" in path:
            filesystem.makedirs(path.rpartition("/")[0], exist_ok=True)
        with filesystem.open(path, "wb") as file:
            file.write(data.encode("utf-8") if isinstance(data, str) else data)
    return bytes(filesystem.context.buffer)
