"""Where the servers listen: on this computer alone, unless the user opens them to the network."""

import errno
import socket

import ifaddr

from rotorpilot_tables.errors import InputError

LOOPBACK = "127.0.0.1"


def listen(tcp_port: int, network: bool, option: str) -> socket.socket:
    try:
        return socket.create_server(("" if network else LOOPBACK, tcp_port))
    except OSError as error:
        why = "is in use" if error.errno == errno.EADDRINUSE else f"is closed: {error.strerror}"
        remedy = f"Give {option} another, or 0 for any free one"
        raise InputError(f"TCP port {tcp_port} {why}", remedy) from None


def own_addresses() -> list[str]:
    """Those by which a phone might reach this computer."""
    found = (each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips)
    return [ip for ip in found if isinstance(ip, str) and not ip.startswith(("127.", "169.254."))]
