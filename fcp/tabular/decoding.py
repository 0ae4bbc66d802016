"""Bytes to text, for files that may not say how they are encoded."""

import codecs
import re

from fcp.tabular.errors import TableError

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A byte that is not UTF-8 is held as a lone surrogate, then read as Windows-1252.
WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
# Western text has no run of three accented letters, nor these bytes, which lead Japanese characters.
# Nor does a stray byte touch a UTF-8 letter, as it does when part of a Chinese or Korean word passes for UTF-8.
NOT_WESTERN = re.compile(
    "[\udcc0-\udcff]{3}|[\udca1-\udcff]{4}|[\udc81\udc83\udc8d\udc8f\udc90\udc9d]"
    "|[\udca1-\udcff][\u0100-\u1fff\u3000-\ud7ff]|[\u0100-\u1fff\u3000-\ud7ff][\udca1-\udcff]"
)


def decode(data: bytes) -> str:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252. Other code pages cannot be told apart, so they are refused."""
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise TableError(f"The file begins as {encoding.upper()} but is damaged at byte {error.start:,}.") from None
    decoded = data.decode("utf-8-sig", "surrogateescape")
    sample = data[:4096].rstrip(b"\0")
    if len(re.findall(b"[\x00-\x08\x0e-\x19]", sample)) > 2 + len(sample) / 20:
        raise TableError("The file is not a table. Save it as CSV or as an Excel workbook.")
    if foreign := NOT_WESTERN.search(decoded):
        line = len(re.findall(r"\r\n?|\n", decoded[: foreign.start()])) + 1
        raise TableError(
            f"Line {line} is in an encoding other than UTF-8, UTF-16 or Windows-1252. "
            'Save the file as "CSV UTF-8" or as an Excel workbook.'
        )
    return decoded if decoded.isascii() else decoded.translate(WINDOWS)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None
