"""The computer's end of the USB serial port, with the flow control that rp2040py leaves out."""

from collections.abc import Callable

from rp2040py import RP2040, USBCDC, RPUSBController
from rp2040py.peripherals.usb import (
    EP0_IN_BUFFER_CONTROL,
    INTR_DEV_SOF,
    SOF_RD,
    USB_BUF_CTRL_AVAILABLE,
)

HOST_BUFFER_BYTES = 4096  # as a Linux terminal's
_PACKET_MICROS = 50  # 64 bytes and their handshake at 12 Mbit/s
_FRAME_NANOS = 1e6


class UsbController(RPUSBController):
    """Keeps a packet for the host waiting until the host takes it, and marks each frame."""

    def __init__(self, mcu: RP2040, name: str) -> None:
        super().__init__(mcu, name)
        self.host_takes: Callable[[], bool] = lambda: True
        self.read_delay_microseconds = _PACKET_MICROS
        self._waiting: tuple[int, int] | None = None
        self._poll = mcu.clock.create_alarm(self._deliver)
        self._frame = mcu.clock.create_alarm(self._start_frame)
        self._frame.schedule(_FRAME_NANOS)

    def read_uint32(self, offset: int) -> int:
        if offset == SOF_RD:
            self._int_raw &= ~INTR_DEV_SOF
            self.check_interrupts()
        return super().read_uint32(offset)

    def dpram_updated(self, offset: int, value: int) -> None:
        endpoint, outward = divmod(offset - EP0_IN_BUFFER_CONTROL, 8)
        if 1 <= endpoint <= 15 and not outward and value & USB_BUF_CTRL_AVAILABLE:
            self._waiting = offset, value
            self.poll()
        else:
            super().dpram_updated(offset, value)

    def poll(self) -> None:
        if self._waiting:
            self._poll.schedule(_PACKET_MICROS * 1000)

    def reset(self) -> None:
        super().reset()
        self._waiting = None

    def _start_frame(self) -> None:
        """MicroPython counts frames before it sends what was printed while the port was shut."""
        self._frame.schedule(_FRAME_NANOS)
        if self._connected:
            self._int_raw |= INTR_DEV_SOF
            self.check_interrupts()

    def _deliver(self) -> None:
        if self._waiting and self.host_takes():
            packet, self._waiting = self._waiting, None
            super().dpram_updated(*packet)


class UsbHost:
    """The port starts open. Left unread, it fills, and then the chip's writes wait."""

    def __init__(self, controller: UsbController) -> None:
        self.enumerated = False
        self._controller = controller
        self._open = True
        self._reading = True
        self._received = bytearray()
        self._unsent = bytearray()
        self._wanted: tuple[int, int] | None = None  # the endpoint that awaits data, and how much
        self._cdc = USBCDC(controller)
        self._cdc.on_serial_data = self._received.extend
        self._cdc.on_device_connected = self._on_enumerated
        self._line_change = controller.rp2040.clock.create_alarm(self._send_line_state)
        self._forget_device = controller.on_reset
        controller.on_reset = self._on_reset
        controller.on_endpoint_read = self._on_wanted
        controller.host_takes = self._takes

    def write(self, data: bytes) -> None:
        self._unsent += data
        self._send()

    def read(self, limit: int | None = None) -> bytes:
        data = bytes(self._received[:limit])
        del self._received[:limit]
        self._controller.poll()
        return data

    @property
    def unsent(self) -> int:
        return len(self._unsent)

    def set_open(self, is_open: bool) -> None:
        """Open or close the port, which the chip sees as DTR."""
        self._open = is_open
        self._received.clear()
        self._line_change.schedule(_FRAME_NANOS)

    def set_reading(self, reading: bool) -> None:
        """Behave at once as a host whose buffer has filled, or go back to taking data."""
        self._reading = reading
        self._controller.poll()

    def _takes(self) -> bool:
        return self._open and self._reading and len(self._received) < HOST_BUFFER_BYTES

    def _on_wanted(self, endpoint: int, size: int) -> None:
        # rp2040py answers at once with an empty packet, and so interrupts the chip without end.
        if endpoint:
            self._wanted = endpoint, size
            self._send()

    def _send(self) -> None:
        if self._wanted and self._unsent:
            (endpoint, size), self._wanted = self._wanted, None
            self._controller.endpoint_read_done(endpoint, self._unsent[:size])
            del self._unsent[:size]

    def _on_enumerated(self) -> None:
        self.enumerated = True
        self._line_change.schedule(_FRAME_NANOS)

    def _send_line_state(self) -> None:
        if self.enumerated:
            self._cdc.set_control_lines(dtr=self._open, rts=self._open)
            self._controller.poll()

    def _on_reset(self) -> None:
        if self._forget_device:
            self._forget_device()
        self.enumerated = False
        self._wanted = None
        self._unsent.clear()
