"""The library words its remedies for the command. Each must reach Python as something that can be typed there."""

import inspect
import re
from pathlib import Path

import pytest

import hilbert_galton as hg
from hilbert_galton._errors import in_python

SOURCE = Path(__file__).resolve().parents[2] / "src"
# The command words its own messages, the report quotes commands, and only the command resumes or draws as it sweeps.
NOT_FOR_PYTHON = ("bin/", "report/", "sweep/checkpoint.rs", "formats/write/sweep_file.rs")
TEXT = re.compile(r'"((?:[^"\\]|\\.)*)"', re.DOTALL)
FLAG = re.compile(r"(?<![\w-])(--[a-z][a-z-]*|--\{\}|-[no]\b)")


def remedies():
    for path in sorted(SOURCE.rglob("*.rs")):
        if not path.relative_to(SOURCE).as_posix().startswith(NOT_FOR_PYTHON) and path.name != "tests.rs":
            code = path.read_text().split("#[cfg(test)]\nmod tests {")[0]
            code = re.sub(r"""^\s*//.*$|b?'\\?"'""", "", code, flags=re.MULTILINE)
            for text in TEXT.findall(code):
                if FLAG.search(text):
                    yield text.replace("--{}", "--front-speed").replace("{name}", "a")


def arguments():
    functions = [getattr(hg, name) for name in hg.__all__]
    functions += [method for owner in (hg.Board, hg.Matrix) for method in vars(owner).values()]
    signatures = [inspect.signature(own) for own in functions if inspect.isfunction(own)]
    # A sweep takes its quantities among the keywords of its axes.
    return {name for signature in signatures for name in signature.parameters} | set(hg._native.quantities())


def test_the_remedies_are_found():
    assert len(list(remedies())) > 40


@pytest.mark.parametrize("remedy", sorted(set(remedies())))
def test_a_remedy_is_in_the_words_of_python(remedy):
    worded = in_python(remedy)
    assert not FLAG.search(worded)
    named = set(re.findall(r"(?<![\w(])([a-z_]{2,})=", worded)) - set(re.findall(r"(\w+)=", remedy))
    assert named <= arguments()
