"""Runs the chip in a thread, with its USB serial port on a loopback socket."""

import select
import socket
import threading
import time
from contextlib import AbstractContextManager, suppress

from rotorpilot_hil.rp2040.chip import Chip
from rotorpilot_hil.rp2040.usb import HOST_BUFFER_BYTES

_SLICE_S = 0.001


class Server(threading.Thread):
    """One client at a time. A reset drops it, as a real port would vanish."""

    def __init__(self, chip: Chip, lock: AbstractContextManager[object]) -> None:
        super().__init__(name="rp2040", daemon=True)
        self._chip = chip
        self._lock = lock
        self._closing = threading.Event()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._client: socket.socket | None = None
        self._outgoing = b""
        self.url = f"socket://127.0.0.1:{self._listener.getsockname()[1]}"

    def close(self) -> None:
        self._closing.set()
        self.join()

    def run(self) -> None:
        with self._listener:
            try:
                self._hang_up()
                while not self._closing.is_set():
                    self._run_slice()
            finally:
                self._hang_up()
                self._chip.usb.set_open(True)

    def _run_slice(self) -> None:
        due = time.monotonic() + _SLICE_S
        with self._lock:
            self._chip.run_for(_SLICE_S)
            try:
                self._exchange()
            except OSError:
                self._hang_up()
            if self._chip.usb.enumerated and _readable(self._listener):
                self._accept()
        # Never faster than life, or the watchdog would not wait for the host.
        time.sleep(max(due - time.monotonic(), 0))

    def _exchange(self) -> None:
        client, usb = self._client, self._chip.usb
        if client is None:
            return
        self._outgoing = self._outgoing or usb.read()
        if self._outgoing:
            with suppress(BlockingIOError):
                self._outgoing = self._outgoing[client.send(self._outgoing) :]
        if not usb.enumerated:
            self._hang_up()
        while self._client and usb.unsent < HOST_BUFFER_BYTES and _readable(client):
            if data := client.recv(HOST_BUFFER_BYTES):
                usb.write(data)
            else:
                self._hang_up()

    def _accept(self) -> None:
        client, _ = self._listener.accept()
        with suppress(OSError):
            self._exchange()  # the last client may have left just now
        if self._client:
            client.close()
            return
        client.setblocking(False)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, HOST_BUFFER_BYTES)
        self._client = client
        self._chip.usb.set_open(True)

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client, self._outgoing = None, b""
        self._chip.usb.set_open(False)


def _readable(endpoint: socket.socket) -> bool:
    return bool(select.select([endpoint], [], [], 0)[0])
