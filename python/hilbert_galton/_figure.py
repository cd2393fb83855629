"""A figure in the theme of the command."""

import os
from pathlib import Path

from . import _native
from ._errors import warn


class Figure:
    """A figure. A notebook shows it inline."""

    def __init__(self, native: _native.Figure) -> None:
        self._native = native

    def svg(self) -> str:
        """The SVG document."""
        return self._native.svg()

    def png(self) -> bytes:
        """A PNG file, about 1800 pixels wide."""
        self._warn_of_glyphs()
        return self._native.png()

    def pdf(self) -> bytes:
        """A one-page PDF file with vector shapes."""
        self._warn_of_glyphs()
        return self._native.pdf()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as `.svg`, `.png` or `.pdf`. A file that is there already is replaced whole, or not at all."""
        formats = {".svg": lambda: self.svg().encode(), ".png": self.png, ".pdf": self.pdf}
        target = Path(path)
        if target.suffix.lower() not in formats:
            raise ValueError(f"{str(target)!r} does not name a format; end it in .svg, .png or .pdf")
        _native.write_file(target, formats[target.suffix.lower()]())

    def _warn_of_glyphs(self) -> None:
        if message := self._native.glyph_warning():
            warn("missing_glyphs", message)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        return "<hilbert_galton.Figure: show it in a notebook, or save() it as .svg, .png or .pdf>"
