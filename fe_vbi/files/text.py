"""Text files as people save them: any usual encoding and any line ending."""

import codecs
import io
import re
from pathlib import Path

from fe_vbi.errors import InputError
from fe_vbi.files.archive import archive_of, member_content, unpacked

MOST_BYTES = 2**30

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]


def read_text(path: Path | str, encoding: str | None = None) -> str:
    """The file's text, with every line ending as "\\n"."""
    return decode(read_bytes(path), path, encoding)


def read_bytes(path: Path | str) -> bytes:
    """The file's content, unpacked if it is compressed. One that is too large is refused."""
    path = Path(path)
    try:
        if archive := archive_of(path):
            content = member_content(archive, path, MOST_BYTES + 1)
        else:
            check_size(path, path.stat().st_size)
            with path.open("rb") as file:
                # A pipe has no size to check beforehand.
                content = file.read() if path.is_file() else file.read(MOST_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    content = unpacked(content, path, MOST_BYTES + 1)
    check_size(path, len(content))
    return content


def check_size(path: Path, size: int) -> None:
    """Refuse `size` bytes of content if that is over the limit."""
    if size > MOST_BYTES:
        raise InputError(
            f"{path} holds {size / 2**20:,.0f} MB, and the limit is {MOST_BYTES / 2**20:,.0f} MB. "
            "Split the file, or leave out the columns that are not needed."
        )


def decode(content: bytes, path: Path | str, encoding: str | None = None) -> str:
    """The text in `content`, which came from `path`, with every line ending as "\\n"."""
    encoding = encoding or _marked_encoding(content)
    try:
        text = content.decode(encoding) if encoding else _decode_unmarked(content)
    except LookupError:
        raise InputError(f'"{encoding}" is not a known encoding. Try "cp1252".') from None
    except ValueError:
        raise InputError(
            f'{path} is not valid {encoding} text. Save it as UTF-8, or set encoding, as "cp1252".'
        ) from None
    # Loggers pad a file with zeros, and DOS programs end it with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Export it as CSV or plain text.")
    if "\r" not in text:
        return text
    endings = io.IncrementalNewlineDecoder(None, translate=True)
    plain = endings.decode(text, final=True)
    if endings.newlines != "\r\n":  # A line may end in CR CR LF.
        return endings.decode(text.replace("\r\r\n", "\n"), final=True)
    return plain


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of plain text is zero.
    head = content[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(content: bytes) -> str:
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        head = content[:65536].decode("utf-8", "surrogateescape")
    if len(re.findall("[\x80-\ud7ff]", head)) > 2 * len(_STRAY_BYTE.findall(head)):
        # UTF-8 in which an older editor has stored a letter or two in its own way.
        text = content.decode("utf-8", "surrogateescape")
        return _STRAY_BYTE.sub(lambda stray: chr(ord(stray[0]) - 0xDC00), text)
    return content.decode(_code_page(content[:65536]), errors="replace")


def _code_page(head: bytes) -> str:
    """The likeliest code page. It is Western unless whole words are not, since a few accents are
    too little to guess from."""
    words = re.findall(rb"[\x80-\xff]{4,}", head)
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = b"\n".join(line for line in head.splitlines() if not line.isascii())
    guess = from_bytes(lines, cp_isolation=_OTHER_SCRIPTS).best()
    return guess.encoding if guess else "cp1252"
