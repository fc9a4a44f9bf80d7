"""Printing text that may hold a user's ids, which must never act as markup or terminal escapes."""

import unicodedata
from collections.abc import Iterable

import typer

_UNSAFE_CATEGORIES = ("Cc", "Cf", "Cs", "Zl", "Zp")


def printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNSAFE_CATEGORIES else character
        for character in text
    )


def say(*lines: str) -> None:
    for line in lines:
        typer.echo(printable(line))


def complain(line: str) -> None:
    typer.echo(printable(line), err=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain(f"warning: {warning}")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
