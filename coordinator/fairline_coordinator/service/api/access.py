"""Who may call: TLS, tokens and tenants."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import grpc

from fairline_coordinator.service.address import Address
from fairline_coordinator.service.api.certificates import Certificate
from fairline_coordinator.service.api.reloading import WatchedFiles, read_files
from fairline_coordinator.service.errors import Misconfigured, Refusal

DEFAULT_TENANT = "default"
MIN_TOKEN_LENGTH = 16

_TENANT = re.compile(r"[\w.@-]{1,64}")
_TOKEN = re.compile(rf"[!-~]{{{MIN_TOKEN_LENGTH},}}")


@dataclass
class Access:
    """`tenants` is keyed by the digest of a token, so that a look-up's timing tells nothing of the token."""

    credentials: grpc.ServerCredentials | None = None
    tenants: Mapping[bytes, str] | None = field(default=None, repr=False)
    watched: list[WatchedFiles] = field(default_factory=list)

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

    def follow_certificate(self, chain: Path, key: Path) -> None:
        seen, certificate = read_files([chain, key]), Certificate(chain, key)
        self.credentials = certificate.credentials
        self.watched.append(WatchedFiles("certificate", [chain, key], certificate.load, seen))

    def follow_tokens(self, path: Path) -> None:
        file = _TokensFile(path)

        def load() -> None:
            self.tenants = file.read()

        self.watched.append(WatchedFiles("tokens", [path], load, read_files([path])))
        load()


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
    access = Access()
    if certificate and key:
        access.follow_certificate(certificate, key)
    if tokens:
        access.follow_tokens(tokens)
    return access


def read_tokens(path: Path) -> dict[bytes, str]:
    return _TokensFile(path).read()


class _TokensFile:
    """Lines of `TENANT TOKEN`. A complaint gives a line's number and never its text."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._words_in_use: list[str] = []

    def read(self) -> dict[bytes, str]:
        try:
            text = self._path.read_text("utf-8-sig", errors="replace")
        except OSError as error:
            raise Misconfigured(f"cannot read the tokens in {self._path}: {error.strerror}") from error
        tenants, words = _parse_tokens(self._path, text), text.split()
        # Part of a token is a token too, so a file that is cut short may well parse.
        is_open_ended = not text[-1].isspace() and words[-1] not in self._words_in_use
        if is_open_ended and any(word.startswith(words[-1]) for word in self._words_in_use):
            raise Misconfigured(f"{self._path} seems half-written: it ends in the middle of a line")
        self._words_in_use = words
        return tenants


def _parse_tokens(path: Path, text: str) -> dict[bytes, str]:
    tenants: dict[bytes, str] = {}
    for number, words in enumerate(map(str.split, text.splitlines()), 1):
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
