"""Read a user's file, and decode it however it was saved."""

import codecs
import os
import stat
from pathlib import Path

from charset_normalizer import from_bytes

from .errors import InputError

FilePath = str | os.PathLike[str]
MEGABYTE = 1_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp936", "cp949", "cp950"]


def read_text(path: FilePath, *, limit_bytes: int) -> str:
    """The text of a file in UTF-8, UTF-16 or a Windows code page, its lines ending in LF."""
    return decode(read_bytes(path, limit_bytes=limit_bytes), str(path))


def read_bytes(path: FilePath, *, limit_bytes: int) -> bytes:
    """The content of a regular file, refused unread if it is past the limit."""
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is not a file. Give the path of a file.")
        check_size(str(path), status.st_size, limit_bytes)
        return Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def check_size(name: str, size: int, limit_bytes: int) -> None:
    """Refuse input that is past its limit."""
    if size > limit_bytes:
        raise InputError(
            f"{name} is larger than the limit of {limit_bytes / MEGABYTE:g} MB. "
            "Check that it is the right file, or keep only the part that you need."
        )


def decode(content: bytes, name: str) -> str:
    r"""The text that the bytes hold.

    >>> decode("Côte d’Ivoire\r\n".encode("cp1252"), "ages.csv")
    'Côte d’Ivoire\n'
    """
    for encoding in _encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            # Old Windows tools end a file with Ctrl-Z.
            text = text.lstrip("\ufeff").removesuffix("\x1a")
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{name} is not text, or is damaged or cut short. Save it again as UTF-8.")


def _encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return [encoding]
    if b"\0" in content[:200]:
        odd_zeros = content[1:200:2].count(0) > content[0:200:2].count(0)
        return ["utf-16-le" if odd_zeros else "utf-16-be"]
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return [*_other_code_page(content), "cp1252", "latin-1"]
    return ["utf-8"]


def _other_code_page(content: bytes) -> list[str]:
    """Detection is reliable only for whole words in another script, not for a few accents."""
    words = [word for word in content[:100_000].split() if not word.isascii()]
    if not any(min(word[i : i + 4]) > 127 for word in words for i in range(len(word) - 3)):
        return []
    best = from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    return [best.encoding] if best else []
