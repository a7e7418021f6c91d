"""The text link to the host. docs/protocol.md is its specification."""

PROTOCOL_VERSION = 1
