"""The page of a sweep, on which a slider moves the eigenvalues."""

import html
import os
from pathlib import Path

from . import _native


class Page:
    """One self-contained HTML page. A notebook shows it inline."""

    def __init__(self, document: str) -> None:
        self._document = document

    def html(self) -> str:
        """The whole document."""
        return self._document

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it. A file that is there already is replaced whole, or not at all."""
        _native.write_file(Path(path), self._document.encode())

    def _repr_html_(self) -> str:
        # In a frame of its own, its script and its styles cannot meet those of the notebook.
        return (
            f'<iframe title="Eigenvalues with a slider" sandbox="allow-scripts" srcdoc="{html.escape(self._document)}" '
            'style="width: 100%; height: 760px; border: 0"></iframe>'
        )

    def __repr__(self) -> str:
        return "<hilbert_galton.Page: show it in a notebook, or save() it as .html>"
