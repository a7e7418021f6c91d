def pytest_addoption(parser):
    group = parser.getgroup("rotorpilot", "bench scenarios (tests/hil/test_scenarios.py)")
    group.addoption("--boat", help="Run the scenarios for this boat file or example alone.")
    group.addoption("--port", help="Run them on this flashed board, not the virtual one.")
