"""What the README and the docs show is true.

The `sh` blocks of a page run in order, in one folder. A `console` block is a command and its output.
A `bash` block is not run here: `.ci/run` runs those that need the checkout, and Slurm's needs its daemons.
"""

import json
import os
import re
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

Hgb = Callable[..., Any]

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
LOCAL_LINK = re.compile(r"\]\(([^)#:]*)(?:#([^)]+))?\)")
HEADING = re.compile(r"^#+ (.+)$", re.MULTILINE)


def shell(script: str, folder: Path) -> str:
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, f"{script}\n{done.stderr}"
    return done.stdout


def anchors(page: Path) -> list[str]:
    """The names that GitHub gives to the headings."""
    headings = HEADING.findall(BLOCK.sub("", page.read_text()))
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_true(page: Path, tmp_path: Path) -> None:
    text = page.read_text()
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for language, block in BLOCK.findall(text):
        if language == "sh":
            shell(block, tmp_path)
        elif language == "console":
            command, shown = block.removeprefix("$ ").split("\n", 1)
            assert shell(command, tmp_path) == shown
        elif language == "csv":
            assert any(block == example.read_text() for example in ROOT.glob("examples/*.csv")), block
        elif language == "rust":
            assert any(block in example.read_text() for example in ROOT.glob("examples/**/*.rs")), block

    prose = BLOCK.sub("", text)
    for link, anchor in LOCAL_LINK.findall(prose):
        target = page.parent / link if link else page
        assert target.exists(), link
        if anchor:
            assert anchor in anchors(target), f"{link}#{anchor}"


def test_every_option_is_in_the_manual(tmp_path: Path) -> None:
    manual = (ROOT / "docs/commands.md").read_text()
    overview = shell("hgb --help", tmp_path).split("Options:")[0]
    commands = re.findall(r"^  (\w+) ", overview, re.MULTILINE)
    assert "report" in commands

    for command in set(commands) - {"help"}:
        text = shell(f"hgb {command} --help", tmp_path)
        assert [name for name in re.findall(r"--[a-z-]+", text) if name not in manual] == []


def test_the_committed_report_is_current(hgb: Hgb) -> None:
    """Its other sections have digits that depend on the processor."""
    committed = json.loads(Path(os.environ.get("COMMITTED_REPORT", ROOT / "output/report.json")).read_text())
    fresh = hgb("report -n 20")
    assert committed.keys() == fresh.keys()
    for key in ["inputs", "blocks", "spectrum", "jordan", "closed_forms", "figures"]:
        assert committed[key] == fresh[key]
