"""Switches, the stop input, and serial lines that never wait."""

import random

import pytest

from rotorctl.devices.instruments import WiredInstruments
from rotorctl.devices.switches import StopInput, Switch
from rotorctl.devices.uart import SendBudget
from support.fake_pins import Clock, Pin, Uart


def test_a_switch_is_unknown_until_it_settles_and_ignores_bounce():
    pin = Pin()
    switch, seen = Switch(pin), []
    for pin.level in [0] * 4 + [1, 0, 1, 1, 0] + [1] * 4:
        seen.append(switch.closed())
    assert seen == [None] * 3 + [True] + [None] * 8 + [False]


def test_stop_is_open_at_once_and_a_brief_opening_is_reported_once():
    pin = Pin(0)
    stop = StopInput(pin)
    assert stop.closed()
    stop.on_rise(pin)
    assert [stop.closed(), stop.closed()] == [False, True]
    pin.level = 1
    assert not stop.closed()


@pytest.mark.parametrize("baud", [4800, 38400])
def test_nmea_goes_out_whole_and_fills_the_line_but_never_its_queue(baud):
    rng, clock, uart = random.Random(baud), Clock(), Uart()
    instruments = WiredInstruments(uart, SendBudget(256, baud, clock.millis), [])
    queued = 0.0
    for _ in range(3000):
        clock.seconds += 0.005
        queued = max(queued - 0.005 * baud / 10, 0)
        sentence, before = b"x" * rng.randint(20, 82), len(uart.written)
        instruments.write_nmea(memoryview(sentence))
        assert uart.written[before:] in ([], [sentence])
        queued += sum(map(len, uart.written[before:]))
        assert queued <= 256.001
    assert sum(map(len, uart.written)) >= clock.seconds * baud / 10


def test_nmea_reads_only_what_has_arrived():
    uart, buffer = Uart(), bytearray(8)
    instruments = WiredInstruments(uart, SendBudget(256, 4800, Clock().millis), [])
    uart.arrived += b"0123456789"
    assert [instruments.read_nmea(buffer) for _ in range(3)] == [8, 2, 0]
    assert buffer[:2] == b"89"
