"""`rotorpilot bench`: the benchmarks and the long trials."""

import typer

from rotorpilot.cli.bench_chip import add_chip_command
from rotorpilot.cli.bench_sail import add_sail_command
from rotorpilot.cli.bench_trials import add_trial_commands


def register(app: typer.Typer) -> None:
    bench = typer.Typer(
        no_args_is_help=True,
        help="Measure the firmware, and put it through long trials.",
        epilog="Example: rotorpilot bench sail",
    )
    add_chip_command(bench)
    add_sail_command(bench)
    add_trial_commands(bench)
    app.add_typer(bench, name="bench")
