"""Outside test input, which is kept beside the checkout and never in it."""

from pathlib import Path

import pytest


def shared_log(name):
    path = Path(__file__).parents[3] / "shared" / "logs" / name
    if not path.exists():
        pytest.skip(f"../shared/logs/{name} is not here")
    return path
