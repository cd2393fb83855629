"""A figure in the theme of the command."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypedDict, Unpack

from . import _native
from ._arguments import Number, bounded, is_list, optional_whole, optional_word, real, shown, valid
from ._errors import warn


class Style(TypedDict, total=False):
    """The keywords that change a figure. They are the command's options of the same names."""

    title: str | None
    xlabel: str | None
    ylabel: str | None
    xlim: Iterable[Number] | str | None
    ylim: Iterable[Number] | str | None
    size: Iterable[Number] | str | None
    """The width and the height in millimetres."""
    panels: Iterable[str] | str | None
    """By their letters, or in the figure of a sweep by names such as "gap" and "plane"."""


def _pair_text(name: str, pair: Any, separator: str) -> str | None:
    if pair is None:
        return None
    if isinstance(pair, str):
        return valid(pair)
    values = bounded(name, pair, 1000) if is_list(pair) else []
    if len(values) != 2:
        raise ValueError(f"{name} = {shown(pair)} is not a pair; give two numbers, as in {name}=(80, 120)")
    return separator.join(repr(real(name, value)) for value in values)


def _names(panels: Any) -> list[str] | None:
    if panels is None:
        return None
    if isinstance(panels, str):
        return valid(panels).split(",")
    if not is_list(panels):
        raise ValueError(f"panels = {shown(panels)} names no panels; write panels=['real', 'imaginary']")
    return [valid(str(name)) for name in bounded("panels", panels, 1000)]


def style_arguments(style: Style) -> dict[str, Any]:
    """The keywords as the native module takes them."""
    if unknown := style.keys() - Style.__annotations__.keys():
        raise TypeError(f"a figure has no {min(unknown)!r}; choose from {', '.join(Style.__annotations__)}")
    texts = {name: optional_word(name, style.get(name)) for name in ("title", "xlabel", "ylabel")}
    limits = {name: _pair_text(name, style.get(name), ":") for name in ("xlim", "ylim")}
    return texts | limits | {"size": _pair_text("size", style.get("size"), "x"), "panels": _names(style.get("panels"))}


class Figure:
    """A figure. A notebook shows it inline."""

    def __init__(self, native: _native.Figure) -> None:
        self._native = native

    def styled(self, **style: Unpack[Style]) -> "Figure":
        """The same with another `title`, `xlabel`, `ylabel`, `xlim`, `ylim`, `panels`, or `size` in millimetres."""
        return Figure(self._native.styled(style_arguments(style)))

    def plot(self, ax: Any = None, *, panel: int | None = None) -> Any:
        """Draws it with matplotlib, and returns the axes.

        Args:
            ax: Axes for its first panel, or a list of axes for its first few. By default a new figure gets all.
            panel: The one panel to draw, counted from 0.
        """
        from ._matplotlib import draw

        return draw(json.loads(self._native.layers()), ax, optional_whole("panel", panel))

    def svg(self) -> str:
        """The SVG document."""
        return self._native.svg()

    def png(self) -> bytes:
        """A PNG file, with 250 pixels to the inch."""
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
