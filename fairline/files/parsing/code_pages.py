"""Which legacy code page a file is in, where its words leave no doubt."""

import re
from collections.abc import Collection

_LATIN = ("cp1252", "cp1250", "cp1254")
_OTHERS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp1257", "cp874", "cp932", "gbk", "cp949", "cp950")
_PAGES = (*_LATIN, *_OTHERS, "mac_roman", "cp850")
_WORD = re.compile(r"""[^\s,;|"]+""", re.ASCII)
_PUNCTUATION = re.compile("[\xa0\u2013\u2014\u2018\u2019\u201c\u201d]")
# Its second bytes may be ASCII letters, so a Japanese word can pass for a Latin one.
_SHIFT_JIS_WORD = re.compile(rb"(?<![A-Za-z])(?:[\x81-\x9f][\x40-\xfc])+(?![A-Za-z])")
_SAMPLE_BYTES = 100_000
_CHOICES_SHOWN = 3


def proven_page(content: bytes, known: Collection[str]) -> str | None:
    """The page that spells ids which are `known`, or the Latin pages' reading if they all give one."""
    lines = b"\n".join(line for line in content.splitlines() if not line.isascii())
    if vocabulary := _foreign_words("\n".join(known)):
        readings = {page: _foreign_words(_decoded(lines, page)) for page in _PAGES}
        matches = {page: words & vocabulary for page, words in readings.items()}
        best = max(matches.values(), key=len)
        if best and all(found == best for found in matches.values() if len(found) == len(best)):
            return next(page for page, found in matches.items() if found == best)
    if _SHIFT_JIS_WORD.search(lines):
        return None
    texts = {page: _decoded(lines, page) for page in _LATIN}
    likely = {
        page: text for page, text in texts.items() if text and all(map(_is_latin, _foreign_words(text)))
    }
    return _LATIN[0] if _LATIN[0] in likely and len(set(likely.values())) == 1 else None


def choices(value: bytes, content: bytes) -> str:
    """The likeliest settings, each with how the value reads under it."""
    from charset_normalizer import from_bytes

    sample = b"\n".join(line for line in content[:_SAMPLE_BYTES].splitlines() if not line.isascii())
    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=list(_PAGES))]
    pages = [*_LATIN, *ranked] if _is_latin(_decoded(value, _LATIN[0])) else [*ranked, *_PAGES]
    readings: dict[str, str] = {}
    for page in pages:
        if reading := _decoded(value, page):
            readings.setdefault(reading, page)
    shown = list(readings.items())[:_CHOICES_SHOWN]
    return " or ".join(f'"{page}" for {reading!r}' for reading, page in shown) or '"cp1252"'


def _decoded(content: bytes, page: str) -> str:
    try:
        return content.decode(page)
    except UnicodeDecodeError:
        return ""


def _foreign_words(text: str) -> set[str]:
    return {word for word in _WORD.findall(text) if not word.isascii()}


def _is_latin(word: str) -> bool:
    """Other scripts read as runs of accents, and Mac or DOS accents as symbols or capitals inside a word."""
    word = _PUNCTUATION.sub(" ", word)
    accents = [(word[at - 1 : at], letter) for at, letter in enumerate(word) if not letter.isascii()]
    return not accents or (
        re.search("[A-Za-z]", word) is not None
        and re.search(r"[^\0-\x7f]{3}", word) is None
        and all(
            letter.isalpha() and not (before.islower() and letter.isupper()) for before, letter in accents
        )
    )
