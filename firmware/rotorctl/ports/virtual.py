"""The port for a desktop interpreter. One socket is the serial line; another stands for the wires.

Time moves only when the wires bring a SIM line, which is answered with the drive's commands.
"""

import select
import socket

from rotorctl.bench import Bench
from rotorctl.board import Board
from rotorctl.image import Image, ImageError, load
from rotorctl.nmea.framer import GOOD, Framer
from rotorctl.nmea.writer import Writer
from rotorctl.rig import Port

_CHUNK = 1024
_RETRY_MILLIS = 5


class VirtualPort(Port):
    chip = "virtual"

    def __init__(self, first_tcp_port: int, wires: Bench) -> None:
        self.listener = socket.socket()
        self.tcp_port = _bind_first_free(self.listener, first_tcp_port)
        self.listener.listen(1)
        self.host: socket.socket | None = None
        self.reset_asked = False
        self._wires = wires

    def accept(self) -> None:
        """A new host takes the line from the old one."""
        self._hang_up()
        self.host = _without_delay(self.listener.accept()[0])
        self.host.setblocking(False)

    def millis(self) -> int:
        return self._wires.now

    def read_host(self, buffer: bytearray) -> int:
        if not self.host:
            return 0
        try:
            data = self.host.recv(len(buffer))
        except OSError as error:
            self._hang_up_unless_busy(error)
            return 0
        if not data:
            self._hang_up()
        buffer[: len(data)] = data
        return len(data)

    def write_host(self, data: memoryview) -> int:
        if not self.host:
            return len(data)  # as USB does with nothing plugged in
        try:
            return self.host.send(data)
        except OSError as error:
            self._hang_up_unless_busy(error)
            return 0

    def reset(self) -> None:
        self.reset_asked = True

    def _hang_up_unless_busy(self, error: OSError) -> None:
        if error.errno not in (11, 35, 10035):  # "would block" on Linux, macOS and Windows
            self._hang_up()

    def _hang_up(self) -> None:
        if self.host:
            self.host.close()
        self.host = None


def run(image_path: str, wires_port: int, seconds_to_wrap: float) -> None:
    """Returns when the wires are cut."""
    wires = Bench("on", seconds_to_wrap)
    port = VirtualPort(wires_port, wires)
    wire_socket = _without_delay(socket.socket())
    wire_socket.connect(_loopback(wires_port))
    framer, out = Framer(_CHUNK), Writer(_CHUNK)
    board = _boot(port, image_path, wires)
    out.begin("PRPA")
    out.fixed(port.tcp_port, 0)
    wire_socket.send(out.finish())
    while True:
        while board.serve(wires.now):
            pass
        sockets = [wire_socket, port.listener] + ([port.host] if port.host else [])
        ready = _readable(sockets, _RETRY_MILLIS if board.bench.ticks_due else 1000)
        if port.listener in ready:
            port.accept()
        if wire_socket not in ready:
            continue
        data = wire_socket.recv(_CHUNK)
        if not data:
            return
        at = 0
        while at < len(data):
            result = framer.scan(data, at, len(data))
            at = result >> 3
            if result & 7 == GOOD:
                if framer.text(2) == "RESET":
                    port.reset()
                else:
                    _step(board, wires, framer)
                if port.reset_asked:
                    board = _boot(port, image_path, wires)
                out.begin("PRPA")
                wires.report(out)
                wire_socket.send(out.finish())


def _step(board: Board, wires: Bench, command: Framer) -> None:
    wires.load(command)
    while wires.ticks_due:
        now = wires.next_tick()
        board.tick(now)
        board.chores(now)


def _boot(port: VirtualPort, image_path: str, wires: Bench) -> Board:
    port.reset_asked = False
    try:
        image: Image = load(image_path)
    except ImageError:
        return Board(port, None, None, None)
    return Board(port, image, wires.machinery, wires.instruments)


def _bind_first_free(listener: socket.socket, first: int) -> int:
    """MicroPython cannot ask which port it was given, so it has to choose."""
    for step in range(1, 1000):
        tcp_port = 20000 + (first + step) % 40000
        try:
            listener.bind(_loopback(tcp_port))
        except OSError:
            continue
        return tcp_port
    raise OSError("no free port")


def _loopback(tcp_port: int) -> tuple[str, int]:
    return socket.getaddrinfo("127.0.0.1", tcp_port, socket.AF_INET)[0][-1]  # type: ignore[return-value]


def _without_delay(connection: socket.socket) -> socket.socket:
    connection.setsockopt(6, 1, 1)  # TCP_NODELAY, which MicroPython does not name
    return connection


def _readable(sockets: list[socket.socket], millis: int) -> list[socket.socket]:
    if not hasattr(select, "poll"):  # CPython on Windows
        return select.select(sockets, [], [], millis / 1000)[0]
    poller = select.poll()
    for each in sockets:
        poller.register(each, select.POLLIN)
    ready = [event[0] for event in poller.poll(millis)]  # sockets, or under CPython their numbers
    return [each for each in sockets if each in ready or each.fileno() in ready]
