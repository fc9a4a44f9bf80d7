"""Who may call: TLS, tokens and tenants."""

import hashlib
import re
import ssl
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import grpc

from fairline_coordinator.service.address import Address
from fairline_coordinator.service.errors import Misconfigured, Refusal

DEFAULT_TENANT = "default"
MIN_TOKEN_LENGTH = 16

_TENANT = re.compile(r"[\w.@-]{1,64}")
_TOKEN = re.compile(rf"[!-~]{{{MIN_TOKEN_LENGTH},}}")


@dataclass(frozen=True)
class Access:
    """`tenants` is keyed by the digest of a token, so that a look-up's timing tells nothing of the token."""

    credentials: grpc.ServerCredentials | None = None
    tenants: Mapping[bytes, str] | None = field(default=None, repr=False)

    def tenant_of(self, authorization: str) -> str:
        if self.tenants is None:
            return DEFAULT_TENANT
        scheme, _, token = authorization.partition(" ")
        if scheme.lower() != "bearer":
            message = "this server needs a token, sent as 'authorization: Bearer TOKEN'"
            raise Refusal(grpc.StatusCode.UNAUTHENTICATED, message)
        if tenant := self.tenants.get(_digest(token.strip())):
            return tenant
        raise Refusal(grpc.StatusCode.UNAUTHENTICATED, "the token is not known to this server")


def load_access(
    listen: Address, certificate: Path | None, key: Path | None, tokens: Path | None, insecure: bool
) -> Access:
    if bool(certificate) != bool(key):
        raise Misconfigured("--tls-cert and --tls-key go together")
    if not (insecure or listen.is_loopback or (certificate and tokens)):
        raise Misconfigured(
            f"other machines can reach {listen}, so it needs --tls-cert, --tls-key and --tokens, "
            "or else --insecure"
        )
    return Access(
        _read_credentials(certificate, key) if certificate and key else None,
        read_tokens(tokens) if tokens else None,
    )


def read_tokens(path: Path) -> dict[bytes, str]:
    """Lines of `TENANT TOKEN`. A complaint gives a line's number and never its text."""
    try:
        lines = path.read_text("utf-8-sig", errors="replace").splitlines()
    except OSError as error:
        raise Misconfigured(f"cannot read the tokens in {path}: {error.strerror}") from error
    tenants: dict[bytes, str] = {}
    for number, words in enumerate(map(str.split, lines), 1):
        if not words or words[0].startswith("#"):
            continue
        if problem := _line_problem(words, tenants):
            raise Misconfigured(f"{path}, line {number}: {problem}")
        tenants[_digest(words[1])] = words[0]
    if not tenants:
        raise Misconfigured(f"{path} holds no token: write a line of TENANT TOKEN for each")
    return tenants


def _line_problem(words: list[str], tenants: Mapping[bytes, str]) -> str | None:
    if len(words) != 2:
        return "a line must be a tenant, a space and a token"
    if not _TENANT.fullmatch(words[0]):
        return "a tenant is up to 64 letters, digits and . _ @ -"
    if not _TOKEN.fullmatch(words[1]):
        return f"a token is at least {MIN_TOKEN_LENGTH} printable ASCII characters"
    return "this token is on an earlier line too" if _digest(words[1]) in tenants else None


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()


def _read_credentials(certificate: Path, key: Path) -> grpc.ServerCredentials:
    try:
        # gRPC would report a bad pair only as a port that it could not bind.
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
        return grpc.ssl_server_credentials([(key.read_bytes(), certificate.read_bytes())])
    except OSError as error:
        raise Misconfigured(
            f"{certificate} and {key} must be a PEM certificate and its unencrypted key: {error.strerror}"
        ) from error
