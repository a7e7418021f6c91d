"""The simulated boat, the boards it can sail with, and the scenarios that test them."""
