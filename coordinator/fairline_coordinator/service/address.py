"""A HOST:PORT to listen on."""

import socket
from contextlib import closing
from ipaddress import ip_address
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from fairline_coordinator.service.errors import CannotServe, Misconfigured


class Address(NamedTuple):
    host: str
    port: int

    @classmethod
    def parse(cls, text: str) -> "Address":
        try:
            parts = urlsplit(f"//{text}")
            if parts.hostname and parts.port is not None and parts.netloc == text and "@" not in text:
                return cls(parts.hostname, parts.port)
        except ValueError:
            pass
        raise Misconfigured(f"an address must be HOST:PORT, such as 127.0.0.1:50051, not {text!r}")

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    def resolved(self) -> "Address":
        """One numeric address, IPv4 by choice. Given a name, gRPC would settle for any that is free."""
        return Address(self._lookup()[1][0], self.port)

    @property
    def is_loopback(self) -> bool:
        return ip_address(self.resolved().host).is_loopback

    def check_free(self) -> None:
        """Fail now, and with the system's reason, rather than once the workers have started."""
        family, target = self._lookup()
        try:
            with closing(socket.socket(family)) as probe:
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
                probe.bind(target)
        except OSError as error:
            raise CannotServe(f"cannot listen on {self}: {error.strerror}") from error

    def _lookup(self) -> tuple[socket.AddressFamily, Any]:
        try:
            found = socket.getaddrinfo(self.host, self.port, type=socket.SOCK_STREAM)
        except (OSError, UnicodeError) as error:
            raise Misconfigured(f"cannot listen on {self}: {error}") from error
        family, *_, target = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        return family, target
