"""`python -m rotorpilot`."""

from rotorpilot.cli import main

main()
