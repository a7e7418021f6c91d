"""Turns any PORT of the command line into a client."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from rotorpilot.cli.common import DEFAULT_BOAT

if TYPE_CHECKING:
    from rotorpilot.client import Client
    from rotorpilot.live.station import Simulation
    from rotorpilot_tables.boat import Boat

VIRTUAL = "virtual"
EMULATED = "rp2040"
PRETENCES = {VIRTUAL: "Simulated boat", EMULATED: "Emulated chip"}
BOOTING = "Booting it, which can take half a minute."
_EMULATED_TIMEOUT_S = 30.0
_FRAMES_TO_HEAR_WIND = 10


@contextmanager
def open_client(port: str | None, boat: "Boat | None" = None) -> Iterator["Client"]:
    """`boat` is the one that `virtual` sails. A simulated board lasts as long as the block."""
    from rotorpilot.client import Client

    if port in PRETENCES:
        print(
            f"{PRETENCES[port]}: no hardware is used, and it ends with this command.",
            file=sys.stderr,
        )
    with ExitStack() as stack:
        if port == VIRTUAL:
            from rotorpilot_hil.playground import PlaygroundClient, open_playground
            from rotorpilot_tables.boat import load_boat

            playground = stack.enter_context(open_playground(boat or load_boat(DEFAULT_BOAT)))
            client: Client = PlaygroundClient(playground)
        elif port == EMULATED:
            from rotorpilot_hil.rp2040 import open_emulated

            print(BOOTING, file=sys.stderr)
            client = Client(stack.enter_context(open_emulated()), timeout_s=_EMULATED_TIMEOUT_S)
        else:
            client = Client(port)
        stack.enter_context(client)
        if port == EMULATED:
            _await_wind(client)
        yield client


def _await_wind(client: "Client") -> None:
    """The chip has only just booted, and would refuse to arm."""
    deadline, heard = time.monotonic() + _EMULATED_TIMEOUT_S, 0
    while heard < _FRAMES_TO_HEAR_WIND and time.monotonic() < deadline:
        frames = client.poll()
        if any("wind_lost" not in frame.faults for frame in frames):
            return
        heard += len(frames)


def simulation_of(client: "Client") -> "Simulation | None":
    """The sea that a `virtual` board sails on."""
    return getattr(client, "playground", None)
