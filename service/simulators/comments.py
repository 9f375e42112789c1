"""Put a user's words in a deck's comment without letting them out of it."""

import re
import unicodedata

_UNSAFE = re.compile(r"[^A-Za-z0-9 .,:;%()+=_-]+")


def comment(text: str, width: int = 72) -> str:
    """One short line of plain ASCII, with no comment marker or record terminator."""
    plain = _UNSAFE.sub(" ", unicodedata.normalize("NFKD", text))
    return " ".join(re.sub("-{2,}", "-", plain).split())[:width]
