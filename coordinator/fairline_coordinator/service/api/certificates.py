"""The server's TLS certificate: whether gRPC can use it, and how it is changed while serving."""

import re
import ssl
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import grpc

from fairline_coordinator.service.errors import Misconfigured

_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----[A-Za-z0-9+/=\s]+-----END CERTIFICATE-----")
_VERSION_TAG = 0xA0
_FIELDS_BEFORE_KEY = 5  # The serial number, signature, issuer, validity and subject of RFC 5280.
# How a certificate names its key's algorithm, in DER. gRPC's BoringSSL takes fewer than Python's OpenSSL.
_USABLE_KEYS = {
    "RSA": bytes.fromhex("06092a864886f70d010101"),
    "P-256": bytes.fromhex("06072a8648ce3d020106082a8648ce3d030107"),
    "P-384": bytes.fromhex("06072a8648ce3d020106052b81040022"),
}


class Certificate:
    """New connections get the pair that was last loaded, and open ones keep theirs."""

    def __init__(self, chain_file: Path, key_file: Path) -> None:
        self._chain_file, self._key_file = chain_file, key_file
        self._pending: deque[grpc.ServerCertificateConfiguration] = deque(maxlen=1)
        self.load()
        self.credentials = grpc.dynamic_ssl_server_credentials(
            self._pending.pop(),
            self._take_pending,  # type: ignore[arg-type]  # The stubs omit that None means no change.
        )

    def load(self) -> None:
        """Raises Misconfigured, and then nothing has changed."""
        self._pending.append(grpc.ssl_server_certificate_configuration([self._read_pair()]))

    def _take_pending(self) -> grpc.ServerCertificateConfiguration | None:
        """gRPC asks before each handshake, on a thread of its own."""
        try:
            return self._pending.pop()
        except IndexError:
            return None

    def _read_pair(self) -> tuple[bytes, bytes]:
        chain_file, key_file = self._chain_file, self._key_file
        demand = f"{chain_file} and {key_file} must be a PEM certificate and its unencrypted key"
        try:
            key, chain = key_file.read_bytes(), chain_file.read_bytes()
            # gRPC would report a bad pair only as a port that it could not bind.
            ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(chain_file, key_file, password="")
            if (key, chain) != (key_file.read_bytes(), chain_file.read_bytes()):
                raise Misconfigured(f"{chain_file} or {key_file} changed while it was read")
        except OSError as error:
            raise Misconfigured(f"{demand}: {error.strerror}") from error
        if not (own := _CERTIFICATE.search(chain.decode(errors="replace"))):
            raise Misconfigured(f"{demand}: there is no plain CERTIFICATE block")
        if not _key_algorithm(ssl.PEM_cert_to_DER_cert(own[0])).startswith(tuple(_USABLE_KEYS.values())):
            kinds = ", ".join(_USABLE_KEYS)
            raise Misconfigured(f"gRPC cannot use the kind of key in {key_file}: give one of {kinds}")
        return key, chain


def _key_algorithm(certificate: bytes) -> bytes:
    """Of a certificate that OpenSSL has accepted."""
    signed = _first(_first(certificate))
    fields = [content for tag, content in _elements(signed) if tag != _VERSION_TAG]
    return _first(fields[_FIELDS_BEFORE_KEY])


def _first(der: bytes) -> bytes:
    return next(_elements(der))[1]


def _elements(der: bytes) -> Iterator[tuple[int, bytes]]:
    """The tag and content of each."""
    while der:
        tag, length, start = der[0], der[1], 2
        if length & 0x80:  # The long form, whose other bits count the bytes of the length.
            start += length & 0x7F
            length = int.from_bytes(der[2:start])
        yield tag, der[start : start + length]
        der = der[start + length :]
