"""The reference is current, and the site builds with nothing from the network."""

import re
import runpy
import subprocess
import sys
from importlib import import_module, metadata

import pytest
import yaml
from pages import ROOT

pytestmark = pytest.mark.manual


@pytest.fixture(scope="module")
def reference():
    return runpy.run_path(str(ROOT / "docs/tools/reference.py"))


def test_the_reference_pages_are_current(reference):
    for path, text in reference["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} is stale: run `make manual`"


def test_the_site_builds_strictly_and_needs_no_network(reference, tmp_path):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path]
    built = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert built.returncode == 0, built.stderr

    pages = {path.name: path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.html")}
    for name, html in pages.items():
        assert not re.findall(r'<(?:script|link|img)\b[^>]*"(?:https?:)?//[^>]*>', html), name
    for package in (import_module(f"interage.{name}") for name in reference["PACKAGES"]):
        for name in package.__all__:
            assert f'id="{package.__name__}.{name}"' in pages["api.html"]


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == metadata.version("interage")
