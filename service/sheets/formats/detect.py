"""Tell a file's format from its first bytes, and read it."""

import codecs
import io
import re
from zipfile import ZipFile

from service.errors import InvalidInput, ServiceError, TooLarge
from service.sheets.cells import Grid
from service.sheets.formats.builder import Allowance
from service.sheets.formats.delimited import read_delimited
from service.sheets.formats.ods import read_ods
from service.sheets.formats.xls import read_xls

_COPY = "Copy its table into a spreadsheet or a text file, and send that."
_NO_SHEETS = (
    (rb"%PDF-", "a PDF", _COPY),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "Type its numbers into a spreadsheet, and send that."),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!", "a compressed archive", "Unpack it, and send the sheet."),
    (rb"\s*<(?:!doctype html|html|table)", "a web page", "Open it in a spreadsheet, and save it as xlsx or CSV."),
    (rb"\s*<\?xml", "XML", "If a spreadsheet can open it, save it as xlsx or CSV."),
    (rb'\s*(?:\[\s*)?\{\s*"', "JSON", "A dataset in JSON goes to POST /v1/datasets."),
)


def read_grids(content: bytes, encoding: str | None, allowance: Allowance) -> list[Grid]:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(content, allowance)
    for start, kind, remedy in _NO_SHEETS:
        if re.match(start, content[:200].removeprefix(codecs.BOM_UTF8), re.IGNORECASE):
            raise InvalidInput(f"The file is {kind}, and not a sheet. {remedy}")
    if not content.startswith(b"PK\x03\x04"):
        return read_delimited(content, encoding, allowance)
    try:
        return _read_archive(content, allowance)
    except ServiceError:
        raise
    except Exception as error:  # A damaged workbook can fail in openpyxl, zipfile or the XML parser, in any way.
        raise InvalidInput(
            f"The file is not a readable xlsx or ods workbook ({type(error).__name__}). Save it again, or as CSV."
        ) from None


def _read_archive(content: bytes, allowance: Allowance) -> list[Grid]:
    archive = ZipFile(io.BytesIO(content))
    # zipfile stops at the size that a member declares, so the declared sizes bound the real ones.
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > allowance.unpacked_bytes:
        raise TooLarge(
            f"The workbook unpacks to {unpacked:,} bytes, and the limit is {allowance.unpacked_bytes:,}. "
            "Save the one sheet as CSV."
        )
    if "content.xml" in archive.NameToInfo:
        return read_ods(archive, allowance)
    if "word/document.xml" in archive.NameToInfo:
        raise InvalidInput(f"The file is a Word document, and not a sheet. {_COPY}")
    if "[Content_Types].xml" not in archive.NameToInfo:
        names = ", ".join(repr(name[:60]) for name in archive.namelist()[:5])
        raise InvalidInput(
            f"The file is a zip archive of {names}, and no xlsx or ods workbook. Send one sheet from it."
        )
    from service.sheets.formats.xlsx import read_xlsx  # Slow to import, and most servers never see a workbook.

    return read_xlsx(content, allowance)
