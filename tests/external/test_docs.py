"""What the README and the docs show is true.

The `sh` blocks of a page run in order, in one folder. A `console` block is a command and its output.
A `bash` block is not run here: `.ci/run` runs those that need the checkout, and Slurm is untried.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def shell(script, folder):
    done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, f"{script}\n{done.stderr}"
    return done.stdout


def without_rounding(text):
    """The error of a dense solver depends on the processor."""
    return re.sub(r"errs by [\d.e-]+", "errs by", text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_is_true(page, tmp_path):
    text = page.read_text()
    for language, block in BLOCK.findall(text):
        if language == "sh":
            shell(block, tmp_path)
        elif language == "console":
            command, shown = block.removeprefix("$ ").split("\n", 1)
            assert without_rounding(shell(command, tmp_path)) == without_rounding(shown)
        elif language == "rust":
            assert any(block in example.read_text() for example in ROOT.glob("examples/*.rs")), block
    for link in re.findall(r"\]\(([^)#:]+)[)#]", BLOCK.sub("", text)):
        assert (page.parent / link).exists(), link


def test_every_option_is_in_the_manual(tmp_path):
    manual = (ROOT / "docs/commands.md").read_text()
    commands = re.findall(r"^  (\w+) ", shell("hgb --help", tmp_path).split("Options:")[0], re.MULTILINE)
    assert "report" in commands
    for command in set(commands) - {"help"}:
        text = shell(f"hgb {command} --help", tmp_path)
        assert [name for name in re.findall(r"--[a-z-]+", text) if name not in manual] == []


def test_the_committed_report_is_current(hgb):
    """Its other sections have digits that depend on the processor."""
    committed = json.loads(Path(os.environ.get("COMMITTED_REPORT", ROOT / "output/report.json")).read_text())
    fresh = hgb("report -n 20")
    assert committed.keys() == fresh.keys()
    for key in ["inputs", "blocks", "spectrum", "jordan", "closed_forms", "figures"]:
        assert committed[key] == fresh[key]
