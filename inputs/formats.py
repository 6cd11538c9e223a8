"""Tell a file's format from its first bytes, to say what a refused file seems to be."""

import re
from typing import NamedTuple


class Format(NamedTuple):
    """A kind of file, the pattern that it starts with, and what to do with one."""

    name: str
    start: bytes
    remedy: str
    binary: bool = False

    def __str__(self) -> str:
        return f"seems to be {self.name}. {self.remedy}"


_AS_CSV = "Export its table as CSV."
_AS_NETWORK = "It can be given as --network."

GRAPHML = Format("a GraphML network", rb"<.*<graphml|<graphml", _AS_NETWORK)
GEXF = Format("a GEXF network", rb"<.*<gexf|<gexf", _AS_NETWORK)
GML = Format("a GML network", rb"((#|Creator |Version )[^\n]*\n\s*)*graph\s*\[", _AS_NETWORK)
PAJEK = Format("a Pajek network", rb"(%[^\n]*\n\s*)*(?i:\*(vertices|network))\s", _AS_NETWORK)

_FORMATS = [
    *(GRAPHML, GEXF, GML, PAJEK),
    Format(
        "a web page",
        rb"(<[?!].*)?<(?i:!doctype html|html|table)",
        "Fetch the file that it links to, or open it in a spreadsheet and save it as CSV.",
    ),
    Format("XML", rb"<\?xml", _AS_CSV),
    Format(
        "a Git LFS pointer, without the data",
        rb"version https://git-lfs",
        "Fetch the file itself, with `git lfs pull`.",
    ),
    Format(
        "a file that interage wrote",
        rb'\{\s*"format":\s*"interage ',
        "Give it where a country goes, as in --age-structure.",
    ),
    Format("JSON", rb'(\[\s*)*\{\s*"', "Save a table as CSV, or a network as GraphML."),
    Format("a PC-Axis table", rb"(CHARSET|AXIS-VERSION)=", _AS_CSV),
    Format("a UCINET network", rb"(?i:dl[\s,]+n\s*=)", "Export it as Pajek or GraphML."),
    Format("a Graphviz drawing", rb"(strict )?(di)?graph[^\n,;]*\{", "Export it as GraphML."),
    Format("a PDF document", rb"%PDF-", "Look for the same table as CSV or a workbook.", True),
    Format(
        "a picture, not text", rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "Give the data itself.", True
    ),
    Format("a Parquet or Arrow file", rb"PAR1\x15|ARROW1\0", _AS_CSV, True),
    Format("an SQLite database", rb"SQLite format 3\0", _AS_CSV, True),
    Format("a SAS file", rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}", _AS_CSV, True),
    Format("a MATLAB or HDF5 file", rb"MATLAB \d\.\d MAT|\x89HDF", _AS_CSV, True),
    Format("a NumPy array", rb"\x93NUMPY", _AS_CSV, True),
    Format("a Python pickle, which is never opened", rb"\x80[\x02-\x05]", _AS_CSV, True),
    Format("a 7z or RAR archive", rb"7z\xbc\xaf|Rar!\x1a", "Unpack it, and give the folder.", True),
    Format("a zip or a workbook", rb"PK\x03\x04|\xd0\xcf\x11\xe0", "Give a text file here.", True),
    Format("a Stata table", rb"<stata_dta>", "As a table, it needs the suffix .dta.", True),
    Format("an SPSS table", rb"\$FL[23]@", "As a table, it needs the suffix .sav.", True),
    Format("an R file", rb"(RDX\d\n)?X\n\0", "As a table, it needs the suffix .rds or .rda.", True),
]


def format_of(content: bytes) -> Format | None:
    """The format that a file starts like, or None for plain text and anything unknown.

    >>> print(format_of(b"%PDF-1.7"))
    seems to be a PDF document. Look for the same table as CSV or a workbook.
    """
    start = content[:2000].lstrip()
    return next((kind for kind in _FORMATS if re.match(kind.start, start, re.DOTALL)), None)
