"""Plots of telemetry against time."""

import math
from collections.abc import Callable

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rotorpilot.client import Frame
from rotorpilot.report.page import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, new_figure
from rotorpilot.report.sail import SailLog, state_of
from rotorpilot_tables.boat import Boat
from rotorpilot_tables.units import KNOT

_ROW_INCHES = 1.9
_LONG_S = 1800.0

Pick = Callable[[Frame], float | None]


class Plots:
    """A stack of plots that share the sail's time axis."""

    def __init__(self, log: SailLog, *titles: str, row_inches: float = _ROW_INCHES) -> None:
        self.figure, self.axes = new_figure(len(titles), row_inches)
        self._log = log
        self._unit_s, unit = (60.0, "minutes") if log.duration_s > _LONG_S else (1.0, "seconds")
        self.axes[-1].set_xlabel(unit)
        self.axes[-1].set_xlim(0.0, max(log.duration_s, 1.0) / self._unit_s)
        for axes, title in zip(self.axes, titles, strict=True):
            axes.set_title(title)
            for seconds, _ in log.events:
                axes.axvline(seconds / self._unit_s, color=GREY, linewidth=0.8)
        for seconds, name in log.events:
            self._label(seconds / self._unit_s, name, "black")

    def line(
        self, row: int, pick: Pick, label: str, colour: str, log: SailLog | None = None
    ) -> None:
        samples = (log or self._log).samples
        values = [math.nan if (value := pick(frame)) is None else value for _, frame in samples]
        if not all(map(math.isnan, values)):
            times = [seconds / self._unit_s for seconds, _ in samples]
            self.axes[row].plot(times, values, color=colour, label=label, linewidth=1.0)

    def limit(self, row: int, *values: float | None) -> None:
        for index, value in enumerate(value for value in values if value):
            label = "_" if index else "limit"
            self.axes[row].axhline(value, color=RED, linestyle="--", linewidth=0.9, label=label)

    def states(self, row: int) -> None:
        names = sorted(self._log.seconds_by_state, key=self._log.seconds_by_state.__getitem__)
        times = [seconds / self._unit_s for seconds, _ in self._log.samples]
        rows = [names.index(state_of(frame)) for _, frame in self._log.samples]
        self.axes[row].plot(times, rows, "|", color=BLUE, markersize=7)
        self.axes[row].set_yticks(range(len(names)), names, fontsize=8.5)
        self.axes[row].set_ylim(-0.6, len(names) - 0.4)

    def mark_end(self, label: str, colour: str) -> None:
        end = self._log.duration_s / self._unit_s
        self.axes[-1].set_xlim(0.0, 1.15 * max(end, 1.0))
        for axes in self.axes:
            axes.axvline(end, color=colour, linewidth=2.0)
        self._label(end, label, colour)

    def _label(self, x: float, text: str, colour: str) -> None:
        top = self.axes[0]
        top.text(x, 0.98, f" {text}", transform=top.get_xaxis_transform(), va="top", color=colour)

    def done(self) -> Figure:
        for axes in self.axes:
            _finish(axes)
        return self.figure


def _finish(axes: Axes) -> None:
    labels = axes.get_legend_handles_labels()[1]
    if len(labels) > 1:
        corner = {"loc": "lower right", "bbox_to_anchor": (1.0, 0.98), "borderpad": 0.1}
        axes.legend(ncols=len(labels), columnspacing=0.9, handlelength=1.3, **corner)  # type: ignore[call-overload]
    elif not any(len(line.get_xydata()) > 2 for line in axes.lines):  # type: ignore[arg-type]
        axes.text(0.5, 0.5, "no data", transform=axes.transAxes, ha="center", color=GREY)


def _knots(speed: float | None) -> float | None:
    return None if speed is None else speed / KNOT


def wind_figure(log: SailLog) -> Figure:
    plots = Plots(log, "Wind, kn", "Apparent wind angle, ° from starboard", "Boat speed, kn")
    plots.line(0, lambda frame: _knots(frame.aws_ms), "apparent", BLUE)
    plots.line(0, lambda frame: _knots(frame.tws_ms), "true", ORANGE)
    plots.line(1, lambda frame: frame.awa_deg, "apparent", BLUE)
    plots.line(2, lambda frame: _knots(frame.speed_ms), "speed", BLUE)
    return plots.done()


def rotor_figure(log: SailLog, boat: Boat, alpha_max: float) -> Figure:
    titles = ("Spin ratio α", "RPM", "Battery power, W", "Side force, N", "What sets the speed")
    plots = Plots(log, *titles)
    plots.line(0, lambda frame: frame.target_alpha, "target, before limits", ORANGE)
    plots.line(0, lambda frame: frame.alpha, "actual", BLUE)
    plots.axes[0].set_ylim(0.0, 1.15 * alpha_max)  # in a lull α has no bound
    plots.line(1, lambda frame: frame.target_rpm, "allowed target", ORANGE)
    plots.line(1, lambda frame: frame.rpm, "actual", BLUE)
    plots.limit(1, boat.limits.rpm, -boat.limits.rpm)
    plots.line(2, lambda frame: frame.power_w, "drawn", BLUE)
    plots.limit(2, boat.limits.power, -boat.limits.regeneration)
    plots.line(3, lambda frame: frame.advice.side_n, "to leeward", BLUE)
    plots.limit(3, boat.limits.side_force)
    plots.states(4)
    return plots.done()


def balance_figure(log: SailLog, ignoring: SailLog | None) -> Figure:
    titles = ("Heel, ° to starboard", "Pitch, ° bow up", "Ballast advised, kg", "Foils advised, °")
    plots = Plots(log, *titles)
    if ignoring:
        plots.line(0, lambda frame: frame.heel_deg, "advice ignored", ORANGE, ignoring)
        plots.line(1, lambda frame: frame.pitch_deg, "ignored", ORANGE, ignoring)
    plots.line(0, lambda frame: frame.heel_deg, "followed", BLUE)
    plots.line(1, lambda frame: frame.pitch_deg, "followed", BLUE)
    plots.line(2, lambda frame: frame.advice.heel_ballast_kg, "to starboard", BLUE)
    plots.line(2, lambda frame: frame.advice.trim_ballast_kg, "aft", GREEN)
    plots.line(3, lambda frame: frame.advice.dihedral_deg, "dihedral", PURPLE)
    plots.line(3, lambda frame: frame.advice.foil_angle_deg, "angle of attack", BLUE)
    return plots.done()
