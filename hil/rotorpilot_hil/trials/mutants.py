"""The faults that `rotorpilot bench mutants` plants in the firmware."""

from typing import NamedTuple


class Mutant(NamedTuple):
    name: str
    suspect: str  # the scenario to try first
    file: str
    old: str
    new: str


_GATE, _LOCK, _LOADS = "safety/gate.py", "safety/interlock.py", "safety/loads.py"
_WATCH, _PLAN, _COMMANDS = "safety/supervisor.py", "planner.py", "link/commands.py"

# fmt: off
MUTANTS = tuple(Mutant(*fields) for fields in (
    ("flip the spin", "reach-starboard", _PLAN, "self.tack * self.alpha", "-self.tack * self.alpha"),
    ("ignore the tack", "reach-port", _PLAN, "1 if angle >= 0.0 else -1", "1"),
    ("spin 5% fast", "alpha-settles", _PLAN, "* wind.smooth_speed", "* wind.smooth_speed * 1.05"),
    ("no hysteresis astern", "dead-run", _PLAN, "_GYBED_DEGREES = 165.0", "_GYBED_DEGREES = 181.0"),
    ("spin head to wind", "head-to-wind", _PLAN, "angle < settings.no_go_angle + extra", "False"),
    ("spin in a calm", "calm", _PLAN, "wind.smooth_speed < settings.calm", "0 > settings.calm"),
    ("spin when aback", "aback", _PLAN, "self.tack == -self._setup.windward_side", "False"),
    ("sail on stale wind", "wind-lost", _PLAN, "if not wind.known:", "if not wind.speed:"),
    ("ignore staleness", "wind-lost", "sources.py", "> self._life_millis:", "< 0:"),
    ("forget the clock's wrap", "clock-wraps-stale", "sources.py",
     "(now - self.stamp) & WRAP_MASK >", "now - self.stamp >"),
    ("ignore a frozen sensor", "wind-frozen", "ranking.py", "if watch and watch.frozen:", "if 0:"),
    ("no failover", "speed-failover", "ranking.py", "in self._candidates:", "in self._candidates[:1]:"),
    ("believe spikes", "wind-spikes", "wind.py", "return self.known and", "return False and"),
    ("ignore the shunt", "shunt", "controller.py", "self.readings.swap_ends()", "pass"),
    ("learn no load", "alpha-double-torque", "rotor.py", "-= rpm_per_s *", "-= 0.0 *"),
    ("boot armed", "boots-disarmed", _LOCK, "self.armed = False\n        self.latched = 0\n        self.obstacles = faults.WIND_LOST",
     "self.armed = True\n        self.latched = 0\n        self.obstacles = 0"),
    ("arm on the switch's level", "arm-switch", _LOCK, "if self._switch is False:", "if switch:"),
    ("ignore the stop input", "stop-input", _LOCK, "self.armed and not inputs.stop_closed", "False"),
    ("latch no fault", "stop-input", _LOCK, "self.latched |= fault", "pass"),
    ("never refuse to arm", "arm-refused", _LOCK, "self.armed = not self.refusal", "self.armed = True"),
    ("drive while disarmed", "stop-command", _GATE, "self._interlock.armed and self._has_goal", "True"),
    ("no RPM limit", "rpm-limit", _GATE, "min(wanted, RPM_SHARE * self._settings.max_rpm)", "wanted"),
    ("no limit on speeding up", "boots-disarmed", _GATE, "if torque > 0.0 and torque >", "if 0 and torque >"),
    ("no limit on slowing down", "wind-lost", _GATE, "elif torque < 0.0 and", "elif False and"),
    ("no power limit", "reach-starboard", _GATE, "if power > self._most_driving:", "if False:"),
    ("no regeneration limit", "tack", _GATE, "elif turning and -power", "elif False and -power"),
    ("ignore measured power", "drive-wasteful", _GATE, "self._measured_over_expected()\n", "1.0\n"),
    ("ignore a sagging battery", "battery-sags", _GATE, "if sag < 1.0:", "if False:"),
    ("brake into a full battery", "battery-full", _GATE, "inputs.volts > settings.max_volts", "False"),
    ("no forbidden band", "forbidden-band", _GATE, "self._band.avoid(bearable, actual)", "bearable"),
    ("no force limits", "side-force", _LOADS, "        if load <= 1.0:", "        if True:"),
    ("ignore measured heel", "heel-limit", _LOADS, "if heel is not None and", "if False and"),
    ("no lift-off margin", "lift-off", "safety/stability.py", '(liftoff, "liftoff")', '(1e9, "liftoff")'),
    ("ignore overspeed", "overspeed", _WATCH, "_OVERSPEED = 1.05", "_OVERSPEED = 9.0"),
    ("ignore a VESC's fault", "vesc-fault", _WATCH, "if inputs.drive_fault:", "if False:"),
    ("ignore a VESC's silence", "vesc-silent", _WATCH, "found | faults.DRIVE_SILENT", "found"),
    ("ignore heat", "vesc-hot", _WATCH, "inputs.celsius > settings.max_celsius", "False"),
    ("ignore a flat battery", "battery-sags", _WATCH, "inputs.volts < settings.min_volts", "False"),
    ("ignore a tachometer's jump", "tachometer-lost", _WATCH, "  self._jump()", "  0"),
    ("ignore a slipping belt", "belt-slips", _WATCH, "or self._disagreement()", "or 0"),
    ("ignore a runaway", "runaway", _WATCH, "or self._wrong_way()", "or 0"),
    ("ignore a stall", "rotor-stalled", _WATCH, "or self._stall(goal_rpm)", "or 0"),
    ("ignore an overload", "rotor-overloaded", _WATCH, "or self._overload()", "or 0"),
    ("skip the tables' CRC", "tables-damaged", "image.py", "[:body_size]) != crc:", "[:0]) != 0:"),
    ("skip the link's checksum", "corrupt-commands", "link/channel.py", "result & 7 == GOOD", "result & 7"),
    ("obey a repeated command", "repeated-commands", _COMMANDS, "number == old_number and", "False and"),
    ("take SIM outside bench mode", "simulation-outside-bench", _COMMANDS, 'bench.mode == "off"', "False"),
    ("enter bench mode armed", "simulation-outside-bench", "board.py", 'mode != "off" and self.armed()', "False"),
    ("stay in bench mode", "bench-ends", "board.py", "> _HOST_QUIET_MILLIS:", "< 0:"),
    ("drive the real motor on the bench", "boots-disarmed", "board.py", ".drive(None, False)", ".drive(0.1, False)"),
    ("advise the wrong tank", "levelled", "advice/balance.py", "-moment / per_kg, port", "moment / per_kg, port"),
))
# fmt: on
