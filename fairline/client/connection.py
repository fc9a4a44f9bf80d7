"""The channel to a server, and the token that goes with each call."""

import ipaddress
import os
import re
from pathlib import Path

import grpc

TOKEN_VARIABLE = "FAIRLINE_TOKEN"
MAX_MESSAGE_BYTES = 2**30  # Room for the largest request that a server can allow, with its result.

_CHANNEL_OPTIONS = {
    "grpc.enable_http_proxy": 0,  # http_proxy would capture even loopback.
    "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
    "grpc.max_send_message_length": MAX_MESSAGE_BYTES,
    "grpc.initial_reconnect_backoff_ms": 200,
    "grpc.max_reconnect_backoff_ms": 2000,
    "grpc.use_local_subchannel_pool": 1,  # Or a new client would inherit another's backoff.
    # Heartbeats come more often than this, so only a server that has gone silent is pinged.
    "grpc.keepalive_time_ms": 20_000,
    "grpc.keepalive_timeout_ms": 10_000,
    "grpc.http2.ping_timeout_ms": 10_000,
    "grpc.http2.max_pings_without_data": 0,
}


def uses_tls(server: str, tls: bool | None, ca_file: Path | None) -> bool:
    """Nothing leaves the machine in clear unless `tls` is False."""
    is_local = _is_loopback(_host(server))
    if tls is False and ca_file:
        raise ValueError("a CA file is of no use without TLS")
    return (ca_file is not None or not is_local) if tls is None else tls


def open_channel(server: str, tls: bool, ca_file: Path | None) -> grpc.Channel:
    target, options = f"dns:///{server}", list(_CHANNEL_OPTIONS.items())
    if not tls:
        return grpc.insecure_channel(target, options)
    roots = ca_file.read_bytes() if ca_file else None
    if roots is not None and b"-----BEGIN CERTIFICATE-----" not in roots:
        raise ValueError(f"{ca_file} holds no PEM certificate")
    return grpc.secure_channel(target, grpc.ssl_channel_credentials(roots), options)


def authorization(token: str | None, token_file: Path | None) -> tuple[tuple[str, str], ...]:
    """The metadata of every call. No message here may quote the token."""
    if token is not None and token_file:
        raise ValueError("give a token or a token file, not both")
    source = "the token"
    if token_file:
        token, source = token_file.read_text("utf-8-sig", "replace"), f"the token in {token_file}"
    elif token is None:
        token, source = os.environ.get(TOKEN_VARIABLE) or None, f"the token in {TOKEN_VARIABLE}"
    if token is None:
        return ()
    if not re.fullmatch(r"[!-~]+", token.strip()):
        raise ValueError(f"{source} must be one word of printable ASCII")
    return (("authorization", f"Bearer {token.strip()}"),)


def _host(server: str) -> str:
    parts = re.fullmatch(r"(\[[0-9A-Fa-f:.]+\]|[A-Za-z0-9_.-]+):([0-9]{1,5})", server)
    if not parts or not 0 < int(parts[2]) < 2**16:
        raise ValueError(f"give the server as HOST:PORT, not {server!r}")
    return parts[1].strip("[]")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
