"""Who may see the page, and who may command the boat from it."""

import ipaddress
import re
import secrets
import socket
from contextlib import suppress

from aiohttp import web

_HOST = re.compile(r"([a-z0-9.-]+)(?::\d{1,5})?")

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guard:
    """On the network there is a `token`, new each run."""

    def __init__(self, network: bool) -> None:
        self.token = secrets.token_urlsafe(16) if network else None
        self._network = network
        self._names = {"localhost", "127.0.0.1"}
        if network:
            own = socket.gethostname().lower().partition(".")[0]
            self._names |= {own, f"{own}.local"}

    def admit(self, request: web.Request) -> None:
        host = request.headers.get("Host", "").lower()
        if not self._is_ours(host):
            raise web.HTTPForbidden(text="Use the address that `rotorpilot dashboard` printed.")
        if request.headers.get("Origin", f"http://{host}").lower() != f"http://{host}":
            raise web.HTTPForbidden(text="Other sites may not use this page.")

    def admit_command(self, request: web.Request) -> None:
        if not self.may_command(request):
            raise web.HTTPUnauthorized(
                text="This page can only watch. Open the link with the token.",
                headers={"WWW-Authenticate": "Bearer"},
            )
        # A browser sends this type to another site only after asking, and we never agree.
        if request.content_type != "application/json":
            raise web.HTTPUnsupportedMediaType(text="Send application/json.")

    def may_command(self, request: web.Request) -> bool:
        given = request.headers.get("Authorization", "").encode("ascii", "replace")
        return not self.token or secrets.compare_digest(given, f"Bearer {self.token}".encode())

    def _is_ours(self, host: str) -> bool:
        """Another site can point its own name at us, but a bare address is nobody's name."""
        match = _HOST.fullmatch(host)
        if match and self._network:
            with suppress(ValueError):
                ipaddress.IPv4Address(match[1])
                return True
        return match is not None and match[1] in self._names
