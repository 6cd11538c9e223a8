"""The Markdown pages, and the code in them."""

import itertools
import re
import shlex
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]


class Block(NamedTuple):
    language: str
    text: str
    line: int

    def arguments_of(self, program):
        """The arguments of each call of a program, wherever it is installed."""
        text = self.text.replace("\\\n", " ")
        # Where there are prompts, the other lines are output.
        for line in re.findall(r"(?m)^\$ (.*)", text) or text.splitlines():
            words = shlex.split(line, comments=True)
            for _, group in itertools.groupby(words, {"&&", "|", "&", ">", ";"}.__contains__):
                name, *arguments = group
                if Path(name).name == program:
                    yield arguments


def blocks_of(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(fence[2], textwrap.dedent(fence[3]), text.count("\n", 0, fence.start()) + 1)
        for fence in re.finditer(r"(?ms)^( *)```(\w*)[^\n]*\n(.*?)^\1```", text)
    ]


def pages_with(*languages):
    return [page for page in PAGES if any(b.language in languages for b in blocks_of(page))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()
