"""Commands to a board, and its telemetry."""

import random
import re
import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import serial

from rotorctl.link import PROTOCOL_VERSION
from rotorpilot.client import lines
from rotorpilot.client.frames import Frame, FrameReader
from rotorpilot.client.meanings import explain_refusal
from rotorpilot.client.transport import READ_WAIT_S, LinkError, find_port, open_port
from rotorpilot_tables.errors import InputError

_LAST_NUMBER = 65535
_PING_S = 0.5
_RESEND_S = 0.5
_STOP_RESEND_S = 0.05
_RECONNECT_S = 0.5
_FRAMES_KEPT = 600  # for a program that sends commands and never reads
_PLAIN_FIELD = re.compile(r"[A-Za-z0-9_.+/=-]*")


class Refused(Exception):
    """The board said no. `reason` is its word for why; the message adds the remedy."""

    def __init__(self, reason: str, *details: str) -> None:
        super().__init__(explain_refusal(reason, *details))
        self.reason = reason


@dataclass(frozen=True)
class Hello:
    protocol: int
    version: str
    chip: str
    state: str
    bench: str
    tables: str  # CRC of the table image in hex; empty if the board has none that it can use
    boat: str


class Client:
    """One board. Use it from one thread at a time. Left out, `port` is the one attached board."""

    def __init__(self, port: str | None = None, *, timeout_s: float = 3.0) -> None:
        self.port = port or find_port()
        self.timeout_s = timeout_s
        self._searches = port is None
        self._serial: serial.Serial | None = open_port(self.port)
        self._splitter = lines.LineSplitter()
        self._reader = FrameReader()
        self._frames: deque[Frame] = deque(maxlen=_FRAMES_KEPT)
        # Not from 1, or the board could take a command for a repeat of the last host's.
        self._number = random.SystemRandom().randrange(_LAST_NUMBER)
        self._awaited = ""
        self._answer: list[str] | None = None
        self._sent_at = self._tried_at = -_PING_S

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """The board carries on as it was."""
        if self._serial:
            with suppress(OSError):
                self._serial.close()
        self._serial = None

    @property
    def connected(self) -> bool:
        return self._serial is not None

    @property
    def lost_frames(self) -> int:
        return self._reader.lost

    def hello(self) -> Hello:
        said = dict(field.partition("=")[::2] for field in self.request("HELLO"))
        if said.get("protocol") != str(PROTOCOL_VERSION):
            cause = f"The board speaks protocol {said.get('protocol')!r}, not {PROTOCOL_VERSION}"
            raise LinkError(cause, "Upgrade rotorpilot, or flash the board", file=self.port)
        names = ("version", "chip", "state", "bench", "tables", "boat")
        return Hello(PROTOCOL_VERSION, *(said.get(name, "") for name in names))

    def arm(self) -> None:
        self.request("ARM")

    def disarm(self) -> None:
        """Turns the drive off, and acknowledges any latched fault."""
        self.request("DISARM")

    def stop(self) -> None:
        """As the stop input: turns the drive off and latches."""
        self.request("STOP")

    def set(self, name: str, value: str | float | None) -> None:
        """None withdraws a setting that the crew had reported."""
        text = "" if value is None else value if isinstance(value, str) else f"{value:.3f}"
        self.request("SET", name, text)

    def request(self, verb: str, *arguments: str) -> list[str]:
        """Any command of the protocol. Returns the fields after OK, or raises `Refused`."""
        if not _PLAIN_FIELD.fullmatch("".join((verb, *arguments))):
            bad = next(text for text in (verb, *arguments) if not _PLAIN_FIELD.fullmatch(text))
            raise InputError(f"{bad!r} cannot be sent to the board", "Use one plain word or number")
        line = self._numbered(verb, *arguments)
        self._awaited, self._answer = str(self._number), None
        resend_s = _STOP_RESEND_S if verb == "STOP" else max(_RESEND_S, self.timeout_s / 6)
        deadline = time.monotonic() + self.timeout_s
        self._send(line)
        while (answer := self._listen()) is None:
            if time.monotonic() > deadline:
                raise LinkError(
                    f"The board did not answer {verb} in {self.timeout_s:g} s",
                    "Check that it runs rotorpilot: `rotorpilot flash BOAT` installs it",
                    file=self.port,
                )
            if time.monotonic() - self._sent_at > resend_s:
                self._send(line)  # the same number, so the board acts on it once
        if answer[0] != "OK":
            raise Refused(*(answer[1:] or ["unknown"]))
        return answer[1:]

    def poll(self) -> list[Frame]:
        """The frames that have come. Waits at most 20 ms, and reconnects after an unplug."""
        try:
            if time.monotonic() - self._sent_at > _PING_S:
                self._send(self._numbered("PING"))
            if not self._frames:
                self._listen()
        except LinkError:
            time.sleep(READ_WAIT_S)
        return self.take_frames()

    def take_frames(self) -> list[Frame]:
        """The frames that came while commands were waiting for their answers."""
        frames = list(self._frames)
        self._frames.clear()
        return frames

    def frames(self) -> Iterator[Frame]:
        """Telemetry without end, across unplugs."""
        while True:
            yield from self.poll()

    def _numbered(self, *fields: str) -> bytes:
        self._number = self._number % _LAST_NUMBER + 1
        return lines.encode(f"PRPC,{self._number},{','.join(fields)}")

    def _send(self, line: bytes) -> None:
        port = self._open()
        try:
            port.write(line)
        except OSError as error:
            raise self._lost() from error
        self._sent_at = time.monotonic()

    def _listen(self) -> list[str] | None:
        """Returns the answer to the latest request, once it has come."""
        port = self._open()
        try:
            data = port.read(port.in_waiting or 1)
        except OSError as error:
            raise self._lost() from error
        for line in self._splitter.feed(data):
            if line[0] == "PRPA":
                if len(line) > 2 and line[1] == self._awaited:
                    self._answer = line[2:]
            elif frame := self._reader.take(line):
                self._frames.append(frame)
        return self._answer

    def _open(self) -> serial.Serial:
        if not self._serial:
            if time.monotonic() - self._tried_at < _RECONNECT_S:
                raise self._lost()
            self._tried_at = time.monotonic()
            if self._searches:
                self.port = find_port()  # it may come back under another name
            self._serial = open_port(self.port)
            self._splitter = lines.LineSplitter()
            self._reader.forget()
        return self._serial

    def _lost(self) -> LinkError:
        self.close()
        return LinkError("The board has gone", "Check its cable and its power", file=self.port)
