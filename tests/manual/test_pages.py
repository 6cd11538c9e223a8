"""The code in the README and the manual works."""

import re
import tomllib
from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from pages import PAGES, ROOT, Block, blocks_of, name_of, pages_with

from interage.cli import main

pytestmark = pytest.mark.manual
SHELLS = ("bash", "console")


def parse(arguments):
    """Read a command line as `interage` would, and run nothing."""
    command, arguments = main, list(arguments)
    while isinstance(command, click.Group) and arguments and not arguments[0].startswith("-"):
        name = arguments.pop(0)
        command = command.get_command(click.Context(command), name)
        assert command is not None, f"no command {name}"
    if not {"--help", "-h", "--version"} & set(arguments):
        command.make_context("interage", arguments, **main.context_settings).close()


@pytest.mark.parametrize("page", pages_with("python", "bash", "toml"), ids=name_of)
def test_a_page_runs_from_top_to_bottom(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for block in blocks_of(page):
        if block.language == "python":
            # Blank lines first, so that a traceback points into the page.
            exec(compile("\n" * block.line + block.text, str(page), "exec"), namespace)
        elif block.language == "toml":
            tomllib.loads(block.text)
            if name := re.match(r"# (\S+\.toml)\n", block.text):
                Path(name[1]).write_text(block.text, encoding="utf-8")
        elif block.language == "bash":
            for arguments in block.arguments_of("interage"):
                result = CliRunner().invoke(main, arguments, catch_exceptions=False)
                assert result.exit_code == 0, f"{arguments}: {result.output}"


@pytest.mark.parametrize("page", pages_with(*SHELLS), ids=name_of)
def test_what_cannot_be_run_at_least_exists(page):
    targets = re.findall(r"(?m)^([\w-]+):(?!=)", (ROOT / "Makefile").read_text(encoding="utf-8"))
    for block in (block for block in blocks_of(page) if block.language in SHELLS):
        for arguments in block.arguments_of("interage"):
            parse(arguments)
        for arguments in block.arguments_of("make"):
            assert {word for word in arguments if "=" not in word} <= set(targets)
        for script, *_ in block.arguments_of("python"):
            assert not script.startswith("benchmarks/") or (ROOT / script).is_file()
        for statement in re.findall(r"(?m)^>>> (from .*)", block.text):
            exec(statement, {})


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_no_block_escapes_under_another_name(page):
    assert {block.language for block in blocks_of(page)} <= {"python", "toml", "text", *SHELLS}


def test_calls_are_found_among_prompts_comments_and_output():
    text = "$ cd x && .venv/bin/interage run \\\n  'a b' > out  # why\ninterage isn't a call\n"
    assert list(Block("console", text, 1).arguments_of("interage")) == [["run", "a b"]]
    script = "#!/bin/bash\ninterage sweep x.toml\n"
    assert list(Block("console", script, 1).arguments_of("interage")) == [["sweep", "x.toml"]]


def test_a_wrong_option_does_not_parse():
    with pytest.raises(click.NoSuchOption):
        parse(["run", "countries", "--degrees", "DE"])
