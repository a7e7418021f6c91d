"""The way from sensor to drive: readings → target α → RPM → safety gate → drive."""

from rotorctl.advice.adviser import Adviser
from rotorctl.advice.setup import Setup
from rotorctl.clock import TICKS_PER_CYCLE
from rotorctl.compat import const
from rotorctl.image import Image
from rotorctl.nmea.talker import Talker
from rotorctl.planner import Planner
from rotorctl.readings import Readings
from rotorctl.rig import Instruments, Machinery, RotorInputs
from rotorctl.rotor import Rotor
from rotorctl.safety import faults
from rotorctl.safety.gate import Gate
from rotorctl.safety.interlock import Interlock
from rotorctl.safety.loads import LoadCeiling
from rotorctl.safety.stability import Stability
from rotorctl.safety.supervisor import Supervisor

_NMEA_BYTES_PER_TICK = const(192)  # 38400 baud brings 77, so a late tick is soon made up
_CYCLES_PER_SECOND = const(10)

# Which tick of each 10 Hz cycle does what
_READ = const(0)
_PLAN = const(1)
_SUPERVISE = const(2)
_ADVISE = const(3)
_SAMPLE = const(4)


class Controller:
    def __init__(self, image: Image, machinery: Machinery, instruments: Instruments) -> None:
        settings = image.settings
        self.image = image
        self.inputs = RotorInputs()
        self.readings = Readings(settings)
        self.setup = Setup(settings)
        self.rotor = Rotor(image, self.inputs)
        self.planner = Planner(image, self.readings.wind, self.setup)
        self.interlock = Interlock(self.inputs)
        self._stability = Stability(settings, self.setup)
        self._supervisor = Supervisor(settings, self.inputs, self.rotor)
        loads = LoadCeiling(image, self.readings, self._stability)
        self.gate = Gate(settings, self.inputs, self.rotor, self.interlock, loads)
        self.adviser = Adviser(image, self.readings, self.rotor, self.setup, self._stability)
        self.shunted = False
        self.warnings = faults.WIND_LOST
        self._machinery = machinery
        self._instruments = instruments
        self._talker = Talker() if settings.nmea_output else None
        self._nmea_bytes = bytearray(_NMEA_BYTES_PER_TICK)
        self._shunt_switch: bool | None = None
        self._slot = _SAMPLE
        self._cycle = 0

    def tick(self, now: int) -> None:
        """Every 20 ms."""
        rotor, gate = self.rotor, self.gate
        self._machinery.sample(now, self.inputs)
        self.interlock.read_switches()
        rotor.update(now, not gate.parked)

        slot = self._slot = (self._slot + 1) % TICKS_PER_CYCLE
        if slot == _READ:
            self.readings.wind.update(now)
            self.readings.update_motion(now)
        elif slot == _PLAN:
            if self._cycle & 1:
                rotor.update_table_load(self.readings.wind)
            else:
                self.planner.update()
            gate.limit_speed(self.planner.rpm)

        torque = gate.limit_torque(rotor.torque_to_reach(gate.goal_rpm))
        self._machinery.drive(rotor.apply(torque), gate.braking)

    def chores(self, now: int) -> None:
        """After each tick: whatever the drive need not wait for."""
        count = self._instruments.read_nmea(self._nmea_bytes)
        if count:
            self.readings.nmea.feed(self._nmea_bytes, count, now)
        slot = self._slot
        if slot == _SUPERVISE:
            self.gate.limit_rate()
            self.gate.limit_power()
            self._supervise(now)
        elif slot == _SAMPLE:
            self._instruments.sample(now, self.readings.wired)
            self._follow_shunt_switch()
        elif slot == _ADVISE:
            self._cycle = (self._cycle + 1) % _CYCLES_PER_SECOND
            self._serve_crew(self._cycle)

    def shunt(self, shunted: bool) -> None:
        """Says which end of a proa leads."""
        if shunted != self.shunted:
            self.shunted = shunted
            self.readings.swap_ends()
            self.setup.swap_ends()
            self.adviser.swap_ends()

    def _supervise(self, now: int) -> None:
        interlock, supervisor, rotor = self.interlock, self._supervisor, self.rotor
        present = supervisor.drive_faults(now)
        if interlock.armed:
            fault = present or supervisor.rotor_fault(self.gate.goal_rpm)
            if fault:
                interlock.trip(fault)
        else:
            supervisor.rest()
        self.warnings = self.readings.warnings()
        if supervisor.heavy_load:
            self.warnings |= faults.HEAVY_LOAD
        interlock.obstacles = present | (self.warnings & faults.WIND_LOST)
        interlock.rotor_unknown = not rotor.knows_direction and rotor.source.value > rotor.still_rpm

    def _follow_shunt_switch(self) -> None:
        switch = self.inputs.shunt_switch
        if switch is not None and switch is not self._shunt_switch:
            self._shunt_switch = switch
            self.shunt(switch)

    def _serve_crew(self, cycle: int) -> None:
        """One job a cycle: advice and stability twice a second, each sentence once."""
        tack, talker, send = self.planner.tack or 1, self._talker, self._instruments.write_nmea
        if cycle % 5 == 0:
            self.adviser.update(tack)
        elif cycle % 5 == 1:
            self._stability.update(tack, self.readings.speed.smooth)
        elif talker is None:
            return
        elif cycle == 2:
            send(talker.rpm(self.rotor.rpm if self.rotor.source.live else None))
        elif cycle == 4:
            send(talker.true_wind(self.readings))
        elif cycle == 7:
            send(talker.foil_advice(self.adviser.advice))
        elif cycle == 9:
            send(talker.ballast_advice(self.adviser.advice))
