"""What the manual and the docstrings show is true."""

import doctest
import importlib
import pkgutil
import re
from fractions import Fraction
from pathlib import Path

import pytest

import hilbert_galton as hg

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGES = [page for page in sorted(DOCS.glob("*.md")) if "```pycon" in page.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manual(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    text = "\n".join(re.findall(r"^```pycon\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page.name, None, 0))
    assert outcome.attempted > 0
    assert outcome.failed == 0


def test_the_docstrings() -> None:
    modules = [importlib.import_module(found.name) for found in pkgutil.iter_modules(hg.__path__, "hilbert_galton.")]
    names = {"Board": hg.Board, "Fraction": Fraction}
    outcomes = [doctest.testmod(module, extraglobs=names) for module in [hg, *modules]]
    assert sum(outcome.attempted for outcome in outcomes) > 0
    assert sum(outcome.failed for outcome in outcomes) == 0


def test_the_package_is_typed_and_documented() -> None:
    assert {"py.typed", "_native.pyi"} <= {path.name for path in Path(hg.__file__).parent.iterdir()}
    assert [name for name in hg.__all__ if not getattr(hg, name).__doc__] == []
