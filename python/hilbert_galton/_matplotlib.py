"""A figure's layers as matplotlib's artists. The library has decided what is drawn, and where."""

import base64
import textwrap
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

try:
    from matplotlib import cm, collections, colors, patches, ticker
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
except ImportError as error:
    raise ImportError("plot() needs matplotlib: pip install matplotlib, or use figure(), which does not") from error

Description: TypeAlias = dict[str, Any]
"""A part of the JSON of the library's `Figure::layers`."""

_POINTS_PER_PIXEL = 72 / 104
_MILLIMETRES_PER_INCH = 25.4
_MARKERS = {"dot": "o", "ring": "o", "cross": "x"}
# How far a label stands above its point, in points, how it is aligned there, and its angle.
_PLACES = {"on": (0, "center", 0), "above": (4, "bottom", 0), "below": (-5, "top", 0), "upright": (5, "bottom", 90)}
# An axis of names shows at most so many.
_MOST_NAMES = 32
# The width of a letter of the title, in millimetres.
_LETTER_WIDTH = 2.3


def draw(figure: Description, axes: Any, panel: int | None) -> Any:
    """As `Figure.plot`."""
    panels = figure["panels"]
    if panel is not None:
        if panel >= len(panels):
            raise ValueError(f"panel = {panel} is none of this figure's; choose from 0 to {len(panels) - 1}")
        panels = [panels[panel]]

    if axes is None:
        return _on_a_new_figure(figure, panels)

    listed = [axes] if isinstance(axes, Axes) else list(np.ravel(axes))
    if not listed or not all(isinstance(ax, Axes) for ax in listed):
        raise ValueError("ax is neither matplotlib's Axes nor a list of them; take it from pyplot.subplots()")
    for ax, own in zip(listed, panels, strict=False):
        _panel(ax, own)
    if len(listed) == 1 and figure["title"] is not None:
        listed[0].set_title(_plain(figure["title"]))
    return axes


def _on_a_new_figure(figure: Description, panels: list[Description]) -> Any:
    from matplotlib import pyplot

    columns = min(figure["columns"], len(panels))
    rows = -(-len(panels) // columns)
    inches = np.divide(figure["size"], _MILLIMETRES_PER_INCH)
    page = pyplot.figure(figsize=tuple(inches), layout="constrained")
    if figure["title"]:
        page.suptitle(_plain(textwrap.fill(figure["title"], int(figure["size"][0] / _LETTER_WIDTH))))

    axes = [page.add_subplot(rows, columns, index + 1) for index in range(len(panels))]
    for ax, panel in zip(axes, panels, strict=True):
        _panel(ax, panel)
    return axes[0] if len(axes) == 1 else axes


def _plain(text: str) -> str:
    """`text`, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def _panel(ax: Axes, panel: Description) -> None:
    x, y = panel["x"], panel["y"]
    earlier_x, earlier_y = (ax.get_xlim(), ax.get_ylim()) if ax.has_data() else ((), ())
    if x["kind"] == "logarithmic":
        ax.set_xscale("log")
    if y["kind"] == "logarithmic":
        ax.set_yscale("log")

    for layer in panel["layers"]:
        artist = _ARTISTS[layer["kind"]](ax, layer)
        if name := layer["name"]:
            # A legend leaves out the labels that start with an underscore.
            artist.set_label(_plain(f" {name}" if name.startswith("_") else name))

    # Unless the limits are the user's, they hold what was there, and follow what is drawn later.
    ax.set_xlim(*_limits(x, earlier_x), auto=False if x["is_limited"] else None)
    ax.set_ylim(*_limits(y, earlier_y), auto=False if y["is_limited"] else None)
    _axis(ax.xaxis, x)
    _axis(ax.yaxis, y)

    ax.set_title(_plain(panel["title"]))
    if not panel["frame"]:
        ax.set_frame_on(False)
    if panel["equal_scales"]:
        ax.set_aspect("equal")
    if any(layer["name"] for layer in panel["layers"]):
        # A picture leaves no place free, and the search for one is slow.
        has_picture = any(layer["kind"] == "raster" for layer in panel["layers"])
        ax.legend(fontsize="small", loc="upper right" if has_picture else None)
    if panel["colour_bar"]:
        _colour_bar(ax, panel["colour_bar"])


def _limits(scale: Description, earlier: tuple[float, ...]) -> tuple[float, float]:
    ends = list(scale["limits"])
    if not scale["is_limited"]:
        ends += [end for end in earlier if end > 0 or scale["kind"] != "logarithmic"]
    return min(ends), max(ends)


def _axis(axis: Axis, scale: Description) -> None:
    axis.set_label_text(_plain(scale["label"]))
    if scale["kind"] == "whole":
        axis.set_major_locator(ticker.MaxNLocator("auto", integer=True))
    if scale["kind"] == "marked":
        ticks = scale["ticks"][:: len(scale["ticks"]) // (_MOST_NAMES + 1) + 1]
        axis.set_ticks([at for at, _ in ticks], [_plain(text) for _, text in ticks])


def _colour_bar(ax: Axes, bar: Description) -> None:
    scale = bar["scale"]
    norm = colors.LogNorm if scale["kind"] == "logarithmic" else colors.Normalize
    shades = cm.ScalarMappable(norm(*scale["limits"]), colors.ListedColormap(bar["colours"]))
    _axis(ax.figure.colorbar(shades, ax=ax).ax.yaxis, scale)


def _points(layer: Description) -> NDArray[np.float64]:
    """One row for each point, with NaN where the JSON has null."""
    return np.array(layer["points"], dtype=float).reshape(-1, 2)


def _stroke(layer: Description) -> dict[str, Any]:
    stroke = layer["stroke"]
    # matplotlib measures dashes in widths of the line.
    dashes = stroke["dash"] and (0, tuple(length / stroke["width"] for length in stroke["dash"]))
    return {"color": stroke["colour"], "linewidth": stroke["width"] * _POINTS_PER_PIXEL, "linestyle": dashes or "-"}


def _line(ax: Axes, layer: Description) -> Any:
    points = _points(layer)
    has_place = np.pad(np.isfinite(points).all(axis=1), 1)
    is_alone = has_place[1:-1] & ~has_place[:-2] & ~has_place[2:]
    dots: dict[str, Any] = {"marker": ".", "markevery": is_alone.tolist()} if is_alone.any() else {}
    return ax.plot(*points.T, **_stroke(layer), **dots)[0]


def _vertical(ax: Axes, layer: Description) -> Any:
    return ax.axvline(np.nan if layer["x"] is None else layer["x"], **_stroke(layer))


def _segments(ax: Axes, layer: Description) -> Any:
    return ax.add_collection(collections.LineCollection(list(_points(layer).reshape(-1, 2, 2)), **_stroke(layer)))


def _marks(ax: Axes, layer: Description) -> Any:
    shape = layer["shape"]
    return ax.plot(
        *_points(layer).T,
        linestyle="none",
        color=layer["colour"],
        marker=_MARKERS[shape["kind"]],
        markersize=2 * shape["radius"] * _POINTS_PER_PIXEL,
        markeredgewidth=0 if shape["kind"] == "dot" else 1,
        fillstyle="full" if shape["kind"] == "dot" else "none",
    )[0]


def _arrow(ax: Axes, layer: Description) -> Any:
    tail, tip = layer["points"]
    head = {"arrowstyle": "->", "color": layer["colour"], "shrinkA": 0, "shrinkB": 0}
    return ax.annotate("", tip, tail, arrowprops=head)


def _box(ax: Axes, layer: Description) -> Any:
    (left, bottom), (right, top) = layer["points"]
    return ax.add_patch(patches.Rectangle((left, bottom), right - left, top - bottom, facecolor=layer["colour"]))


def _label(ax: Axes, layer: Description) -> Any:
    rise, alignment, angle = _PLACES[layer["place"]]
    return ax.annotate(
        _plain(layer["text"]),
        layer["points"][0],
        xytext=(0, rise),
        textcoords="offset points",
        horizontalalignment="center",
        verticalalignment=alignment,
        rotation=angle,
        color=layer["colour"],
        fontsize="small",
    )


def _raster(ax: Axes, layer: Description) -> Any:
    size = layer["size"]
    pixels = np.frombuffer(base64.b64decode(layer["rgb"]), np.uint8).reshape(size, size, 3)
    (left, bottom), (right, top) = layer["points"]

    def edges(scale: str, start: float, end: float) -> NDArray[Any]:
        return np.geomspace(start, end, size + 1) if scale == "log" else np.linspace(start, end, size + 1)

    across = edges(ax.get_xscale(), left, right)
    down = edges(ax.get_yscale(), top, bottom)
    return ax.pcolormesh(across, down, pixels / 255, rasterized=True)


_ARTISTS: dict[str, Callable[[Axes, Description], Any]] = {
    "line": _line,
    "vertical": _vertical,
    "segments": _segments,
    "marks": _marks,
    "arrow": _arrow,
    "box": _box,
    "label": _label,
    "raster": _raster,
}
