"""The last word on the drive. docs/safety.md states the rules and every fault."""
