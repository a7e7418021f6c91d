"""Serves the page from a thread."""

import asyncio
import io
import logging
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import Self

import segno
from aiohttp import web
from aiohttp.http import HttpProcessingError

from rotorpilot.dashboard.guard import Guard
from rotorpilot.dashboard.routes import application
from rotorpilot.live.listening import LOOPBACK, listen, own_addresses
from rotorpilot.live.station import Station

_SHUTDOWN_S = 0.2
_IDLE_S = 15.0

# A malformed request gets its 400, and needs no traceback in the user's terminal.
_LOG = logging.getLogger(__name__)
_LOG.addFilter(
    lambda said: not (said.exc_info and isinstance(said.exc_info[1], HttpProcessingError))
)


class Dashboard:
    """Takes its TCP port at once, and answers while `serving`."""

    def __init__(self, station: Station, tcp_port: int, *, network: bool = False) -> None:
        guard = Guard(network)
        self.token = guard.token
        self._app = application(station, guard)
        self._listener = listen(tcp_port, network, "--http-port")
        self.tcp_port: int = self._listener.getsockname()[1]
        self.url = self._link(LOOPBACK)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._listener.close()

    def invitation(self) -> str:
        words = io.StringIO()
        print(f"Open {self.url}", file=words)
        if self.token:
            for address in own_addresses():
                print(f"\nOn a phone: {self._link(address)}", file=words)
                segno.make_qr(self._link(address)).terminal(words, compact=True, border=2)
            print("Anyone on this network can watch. The link's token can also arm.", file=words)
        return words.getvalue() + "Ctrl-C closes the page, and leaves the board as it is."

    @contextmanager
    def serving(self) -> Iterator[None]:
        done: Future[None] = Future()
        with ThreadPoolExecutor(1, "dashboard") as thread:
            served = thread.submit(asyncio.run, self._serve_until(done))
            try:
                yield
            finally:
                done.set_result(None)
        served.result()

    async def _serve_until(self, done: Future[None]) -> None:
        runner = web.AppRunner(
            self._app,
            access_log=None,
            logger=_LOG,
            auto_decompress=False,
            keepalive_timeout=_IDLE_S,
            shutdown_timeout=_SHUTDOWN_S,
        )
        await runner.setup()
        await web.SockSite(runner, self._listener).start()
        await asyncio.wrap_future(done)
        await runner.cleanup()

    def _link(self, address: str) -> str:
        """A browser never sends what follows the #, so the token is in no request line."""
        return f"http://{address}:{self.tcp_port}/" + (f"#{self.token}" if self.token else "")
