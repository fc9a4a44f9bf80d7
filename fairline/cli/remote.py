"""What the commands that call a server share. gRPC is imported only once one of them runs."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fairline.cli.exits import ExitCode, fail

if TYPE_CHECKING:
    from fairline.client import Client

_PANEL = "Connection"


def sendable(text: str | None) -> str | None:
    """Bytes of an argument that are not UTF-8 would be refused by protobuf."""
    return text and text.encode(errors="replace").decode()


JobId = Annotated[str, typer.Argument(metavar="JOB", callback=sendable, help="The id that submit printed.")]
Server = Annotated[
    str,
    typer.Option(
        "--server", metavar="HOST:PORT", envvar="FAIRLINE_SERVER", rich_help_panel=_PANEL, help="The server."
    ),
]
TokenFile = Annotated[
    Path | None,
    typer.Option(
        "--token-file",
        metavar="FILE",
        envvar="FAIRLINE_TOKEN_FILE",
        rich_help_panel=_PANEL,
        help="File that holds your token. Without it, the token is $FAIRLINE_TOKEN.",
    ),
]
Tls = Annotated[
    bool | None,
    typer.Option(
        "--tls/--insecure",
        rich_help_panel=_PANEL,
        help="Use TLS, or send everything in clear. By default only loopback goes in clear.",
    ),
]
CaFile = Annotated[
    Path | None,
    typer.Option(
        "--tls-ca",
        metavar="FILE",
        envvar="FAIRLINE_TLS_CA",
        rich_help_panel=_PANEL,
        help="Use TLS, and trust only the certificates in this PEM file.",
    ),
]


@contextmanager
def connected(
    server: str, token_file: Path | None, tls: bool | None, ca_file: Path | None
) -> Iterator["Client"]:
    """A client, whose failures become messages and exit codes."""
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")  # gRPC would log each failed try over the display.
    from grpc import StatusCode

    from fairline.client import Client, ServiceError
    from fairline_proto.v1.fields import InvalidMessage

    try:
        client = Client(server, token_file=token_file, tls=tls, ca_file=ca_file)
    except OSError as error:
        fail(f"{error.filename}: {error.strerror}", ExitCode.BAD_INPUT)
    except ValueError as error:
        fail(str(error), ExitCode.BAD_INPUT)
    try:
        with client:
            yield client
    except ServiceError as error:
        is_bad_input = error.code in (
            StatusCode.INVALID_ARGUMENT,
            StatusCode.NOT_FOUND,
            StatusCode.ALREADY_EXISTS,
        )
        hint = ""
        if error.code == StatusCode.UNAUTHENTICATED:
            hint = "\nPut your token in FAIRLINE_TOKEN, or in the file that --token-file names."
        elif error.code == StatusCode.UNAVAILABLE and "handshake" in error.message.lower():
            hint = "\nA private certificate needs --tls-ca, and a server without TLS needs --insecure."
        fail(f"{error}{hint}", ExitCode.BAD_INPUT if is_bad_input else ExitCode.FAILED)
    except InvalidMessage as error:
        fail(f"this version of Fairline cannot read the server's answer\n{error}")
