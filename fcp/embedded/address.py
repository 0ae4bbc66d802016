"""The address that the web server listens on."""

import errno
import socket
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from typing import Self

from fcp.embedded.errors import CannotRun

LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


@dataclass(frozen=True)
class Address:
    ip: str
    port: int

    @classmethod
    def resolve(cls, host: str, port: int) -> Self:
        try:
            found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        except (socket.gaierror, UnicodeError):
            raise CannotRun(f"{host!r} is not an address. Give --host one such as 127.0.0.1 or 0.0.0.0.") from None
        ipv4_first = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        return cls(str(ipv4_first[4][0]), port)

    @property
    def local_ip(self) -> str:
        return LOOPBACK_FOR.get(self.ip, self.ip)

    @property
    def url(self) -> str:
        host = f"[{self.local_ip}]" if ":" in self.ip else self.local_ip
        return f"http://{host}:{self.port}"

    def reserve(self) -> socket.socket:
        """Hold the port until the web server wants it. granian would share it with another granian, and say nothing."""
        holder = socket.socket(socket.AF_INET6 if ":" in self.ip else socket.AF_INET)
        # On for the bind, to pass the closed connections of the last run; then off, to keep others out.
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            holder.bind((self.ip, self.port))
        except OSError as error:
            holder.close()
            raise CannotRun(self._refusal(error)) from None
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 0)
        return holder

    def answers(self) -> bool:
        with closing(HTTPConnection(self.local_ip, self.port, timeout=5)) as connection:
            try:
                connection.request("GET", "/accounts/login/", headers={"Host": "localhost"})
                connection.getresponse().read()
            except (OSError, HTTPException):
                return False
        return True

    def _refusal(self, error: OSError) -> str:
        if error.errno == errno.EADDRINUSE:
            return f"Port {self.port} is already in use. Stop what is using it, or choose another with --port."
        return f"Cannot listen on {self.ip}, port {self.port}: {error.strerror}. Choose another --port or --host."
