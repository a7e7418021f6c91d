"""Runs the command line in this process."""

import json
import shlex

from typer.testing import CliRunner

from rotorpilot.cli import app


def run(line, exit_code=0):
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def answer(line, exit_code=0):
    return json.loads(run(f"{line} --json", exit_code).stdout)
