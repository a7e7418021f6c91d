"""The simulated boat. It computes from the physics, never from the firmware's tables."""
