"""Bench scenarios: short scripts that sail the simulated boat and say what must hold."""
