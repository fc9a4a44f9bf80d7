"""File names for ids, which may be any text."""

import hashlib
import re
from collections import Counter
from collections.abc import Collection

_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def file_stems(ids: Collection[str]) -> dict[str, str]:
    """A name without an extension for each id, safe and distinct on Windows, macOS and Linux.

    A plain id is its own name, unless another differs from it only in case. Any other gets a digest.
    """
    spellings = Counter(name.lower() for name in ids)

    def stem(name: str) -> str:
        if _PLAIN.fullmatch(name) and not _WINDOWS_DEVICE.fullmatch(name) and spellings[name.lower()] == 1:
            return name
        readable = "_".join(re.findall("[A-Za-z0-9]+", name))[:40] or "id"
        return f"{readable}~{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:16]}"

    return {name: stem(name) for name in ids}
