"""Prints the table of docs/advice.md: mean heel and pitch, with and without the advice."""

import sys

from rotorpilot_hil.benchmarks.levelling import sail_level
from rotorpilot_hil.sim.boat import Differences
from rotorpilot_tables.boat import load_boat

boat = load_boat(sys.argv[1] if len(sys.argv) > 1 else "day-cat")
print(
    "| Real mass, rig height | Advice ignored | Followed | Followed, reported |\n|---|---|---|---|"
)
for mass, rig_height in ((1.0, 1.0), (0.85, 0.85), (0.85, 1.15), (1.15, 0.85), (1.15, 1.15)):
    crews = (None, "follows", "reports")
    runs = [sail_level(boat, Differences(mass, rig_height), crew) for crew in crews]
    cells = " | ".join(f"{run.heel_deg:+.2f}°, {run.pitch_deg:+.2f}°" for run in runs)
    print(f"| {mass:.0%}, {rig_height:.0%} | {cells} |")
