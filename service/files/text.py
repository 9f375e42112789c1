"""Decode a user's file, whatever saved it."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from charset_normalizer import from_bytes

from service.errors import InvalidInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Python decodes these in quadratic time, and no file is saved in them.
_FOR_HOST_NAMES = ("idna", "punycode")
# What Windows, DOS and the old Mac save text in. A detector that may choose from all picks rare ones for short files.
_CODE_PAGES = (
    "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258", "cp874",
    "gb18030", "cp932", "cp949", "cp950", "cp850", "cp437", "cp852", "cp866", "mac_roman", "koi8_r",
)  # fmt: skip
_DEGREES = re.compile(r"°[CF]\b|℃")
# A file is UTF-8 with stray bytes if it has this many whole characters for each.
_WHOLE_PER_STRAY = 3
_NOT_IN_CP1252 = {0x81, 0x8D, 0x8F, 0x90, 0x9D}
# Normalising a run of accents takes quadratic time. A piece runs on to an ASCII character, to keep a letter whole.
_PIECE = re.compile(r".{1,200}[^\x00-\x7f]{0,100}", re.DOTALL)


class Decoded(NamedTuple):
    """`guessed` means that the file does not say which legacy code page it is in."""

    text: str
    encoding: str
    guessed: bool


def decode(content: bytes, encoding: str | None = None) -> Decoded:
    """Line ends become newlines."""
    known = encoding or _evident_encoding(content)
    chosen = known or _likely_code_page(content)
    try:
        if codecs.lookup(chosen).name in _FOR_HOST_NAMES:
            raise LookupError(chosen)
        text = content.decode(chosen, "strict" if known else "replace")
    except (UnicodeError, LookupError, ValueError):
        raise InvalidInput(
            f"The file is not text in the encoding {chosen!r}. Name its encoding.", "encoding", encoding
        ) from None
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if "\x00" in text:
        raise InvalidInput("The file is not text. Save it as CSV, TSV or xlsx.")
    text = _PIECE.sub(lambda piece: unicodedata.normalize("NFC", piece[0]), text.encode(errors="replace").decode())
    return Decoded(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), chosen, known is None)


def _evident_encoding(content: bytes) -> str | None:
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    head = content[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _likely_code_page(content: bytes) -> str:
    """The degree sign of a temperature is the surest clue, and the one that must not be lost."""
    sample = content[:100_000]
    as_utf8 = sample.decode("utf-8", "replace")
    strays = as_utf8.count("\ufffd")
    if sum(not each.isascii() for each in as_utf8) - strays >= _WHOLE_PER_STRAY * max(strays, 1):
        return "utf-8"
    pages = [page for page in _CODE_PAGES if _DEGREES.search(sample.decode(page, "replace"))] or list(_CODE_PAGES)
    # A few bytes, such as ° and µ, are too little for a detector, and are most often Windows-1252.
    is_sparse = not re.search(rb"[\x80-\xff]{3}", sample)
    if is_sparse and "cp1252" in pages and _NOT_IN_CP1252.isdisjoint(content):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=pages).best()
    return best.encoding if best else pages[0]
