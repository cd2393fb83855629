"""The user's own figure: its style, and matplotlib's artists."""

import io
import subprocess
import sys

import numpy as np
import pytest

import hilbert_galton as hg

matplotlib = pytest.importorskip("matplotlib")
pyplot = pytest.importorskip("matplotlib.pyplot")
matplotlib.use("agg")
BOARD = hg.Board(5, "harmonic")


@pytest.fixture
def ax():
    yield pyplot.subplots()[1]
    pyplot.close("all")


def named(ax, label):
    return next(line for line in ax.lines if line.get_label() == label)


def test_a_style_gives_the_figure_of_the_command(tmp_path):
    options = ["--title", "A <b>", "--xlabel", "t", "--ylabel", "d", "--xlim", "0:5/2", "--ylim", "-1:2"]
    command = ["hgb", "mixing", "-n", "5", "--rates", "harmonic", "--plot", "m.svg", "--size", "150x70", *options]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    figure = hg.mixing(BOARD).figure(title="A <b>", xlabel="t", ylabel="d", xlim=(0, 2.5), ylim="-1:2", size=(150, 70))
    assert figure.svg() == (tmp_path / "m.svg").read_text()


@pytest.mark.parametrize(
    ("style", "words"),
    [
        ({"xlim": (1, 1)}, "xlim: .*the lower first"),
        ({"xlim": (0, np.inf)}, "xlim"),
        ({"xlim": 3}, "xlim = 3 is not a pair"),
        ({"ylim": (0, 5)}, "^ylim: this axis is logarithmic"),
        ({"size": (8, 6)}, "millimetres"),
        ({"size": (20, 20)}, "a larger size"),
        ({"title": 3}, "title"),
    ],
)
def test_a_bad_style_is_refused(style, words):
    with pytest.raises(ValueError, match=words):
        hg.spectrum(BOARD).figure(**style)


def test_the_artists_hold_the_data(ax):
    found = hg.mixing(BOARD)
    assert found.plot(ax=ax) is ax
    np.testing.assert_array_equal(ax.lines[0].get_xydata().T, [found.times, found.distance])
    assert (ax.get_xlabel(), ax.get_yscale()) == ("time t", "linear")
    assert ax.get_title() == "Hilbert-Galton board, n = 5, rates harmonic"
    assert found.plot(ax=pyplot.subplots()[1], panel=1).get_yscale() == "log"


def test_axes_hold_all_that_is_drawn_on_them(ax):
    ax.plot([-50, 0], [0, 1])
    hg.mixing(BOARD).plot(ax=ax, ylim=(0.25, 0.5))
    ax.plot([0, 900], [0, 1])
    assert ax.get_xlim()[0] <= -50 and ax.get_xlim()[1] >= 900
    assert ax.get_ylim() == (0.25, 0.5)


@pytest.mark.parametrize(("spacing", "scale"), [(np.geomspace, "log"), (np.linspace, "linear")])
@pytest.mark.parametrize("count", [9, 2000])
def test_geometric_values_get_a_logarithmic_axis(ax, spacing, scale, count):
    assert hg.sweep(BOARD, x0=spacing(0.01, 100, count)).plot(ax=ax).get_xscale() == scale


def test_a_heat_map_has_the_colours_of_its_bar(ax):
    found = hg.sweep(BOARD, x0=np.geomspace(0.1, 10, 9), x1=np.linspace(1, 2, 9))
    mesh = found.plot(ax=ax).collections[0]
    corners, colours = mesh.get_coordinates(), mesh.get_array()
    bottom_left, top_right = colours[-1, 0], colours[0, -1]

    assert (corners[-1, 0] < [0.1, 1]).all() and (corners[0, -1] > [10, 2]).all()
    np.testing.assert_allclose([bottom_left, top_right], matplotlib.colormaps["viridis"]([0.0, 1.0])[:, :3], atol=0.02)
    np.testing.assert_allclose(ax.figure.axes[1].get_ylim(), [found.gap.min(), found.gap.max()])


@pytest.mark.parametrize(
    "question", [hg.blocks, hg.spectrum, hg.jordan, hg.pseudospectrum, hg.stationary, hg.mixing, hg.moves]
)
def test_each_figure_is_drawn_and_text_stays_text(ax, question):
    axes = np.ravel(question(BOARD).plot(title=r"$\nonsense$"))
    assert all(own.has_data() for own in axes)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        axes[0].figure.savefig(drawn := io.StringIO(), format="svg")
    assert r">$\nonsense$<" in drawn.getvalue()


def test_bad_axes_and_panels_are_refused(ax):
    with pytest.raises(ValueError, match="Axes"):
        hg.mixing(BOARD).plot(ax=ax.figure)
    with pytest.raises(ValueError, match="from 0 to 1"):
        hg.mixing(BOARD).plot(ax=ax, panel=2)


def test_only_plot_needs_matplotlib():
    program = "import sys; sys.modules['matplotlib'] = None; import hilbert_galton as hg\n"
    program += "found = hg.spectrum(hg.Board(3)); print(found.figure().svg()[:4]); found.plot()"
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert ran.stdout == "<svg\n" and "pip install matplotlib" in ran.stderr


def test_two_spectra_share_their_axes(ax):
    found = hg.spectrum(BOARD, compare="infinite-bin")
    other = hg.spectrum(hg.Board(5, "harmonic", model="infinite-bin"))
    assert found.compared.gap == other.gap

    marks = [line.get_xydata() @ [1, 1j] for line in found.plot(ax=ax).lines if line.get_linestyle() == "None"]
    np.testing.assert_array_equal(marks[0], found.values)
    np.testing.assert_array_equal(marks[1], other.values)


def test_mixing_curves_are_those_of_the_single_question(ax):
    found = hg.mixing(BOARD, vary={"n": [3, 6]})
    alone = hg.mixing(hg.Board(6, "harmonic"))
    assert [curve.n for curve in found.curves] == [3, 6]
    assert list(found.to_pandas().query("n == 6").distance) == list(found.curves[1].distance) == list(alone.distance)
    np.testing.assert_array_equal(named(found.plot(ax=ax), "n = 6").get_ydata(), alone.distance)
