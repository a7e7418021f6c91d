"""Pure functions in SI, angles in radians. Equation numbers are Norwood's (AYRS 120, 1996)."""
