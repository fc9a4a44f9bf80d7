"""How large an input may be. Each limit is at least twice what 70,000 pairings with their legs need."""

from pathlib import Path

from fairline.files.errors import refusal

MEBIBYTE = 2**20
MOST_BYTES = 64 * MEBIBYTE
MOST_UNPACKED_BYTES = 512 * MEBIBYTE
MOST_ROWS = 1_000_000
MOST_CELLS = 10_000_000  # Of one sheet, empty ones included.


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise refusal(path, None, "the file does not exist") from None
    except OSError as error:
        raise refusal(path, None, f"the file cannot be read: {error.strerror}") from error
    if len(content) > MOST_BYTES:
        raise refusal(path, None, f"the file is larger than the limit of {MOST_BYTES // MEBIBYTE} MiB")
    return content
