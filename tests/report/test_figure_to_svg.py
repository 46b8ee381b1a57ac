"""The quick layout of plain figures, against matplotlib's own."""

from unittest.mock import patch
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishstock import Figure, plotting
from fishstock.report import fast_axes, figure_to_svg
from fishstock.report.svg_for_pdf import SVG, prepare_svg
from fishstock.report.text_width import text_width

WIDTH_MM, HEIGHT_MM = 60, 50


def drawn(draw):
    return ElementTree.fromstring(
        prepare_svg(figure_to_svg.draw(Figure("", draw), WIDTH_MM, HEIGHT_MM), for_pdf=False)[0]
    )


def texts(root):
    return sorted(text.text for text in root.iter(f"{{{SVG}}}text"))


def shapes(root):
    return [(e.tag, e.text, e.get("d"), e.get("x"), e.get("y")) for e in root.iter()]


def by_matplotlib(draw):
    with patch.object(fast_axes, "replace_axes", return_value=None):
        return drawn(draw)


@given(st.floats(-3, 7), st.booleans(), st.booleans())
def test_each_label_is_in_the_figure_and_stands_at_its_value(power, inverted, logarithmic):
    axes = []

    def draw(ax):
        ax.plot([1950, 2020], [10**power, 7 * 10**power])
        ax.set(ylabel="Catch (t)", xlabel="Year", yscale="log" if logarithmic else "linear")
        ax.yaxis.set_inverted(inverted)
        axes.append(ax)

    root = drawn(draw)
    (ax,) = axes
    assert not ax.yaxis.get_visible()
    width, height = ax.figure.bbox.size
    numbers = [t for t in root.iter(f"{{{SVG}}}text") if t.text[0].isdigit()]
    assert len(numbers) >= 4
    for text in numbers:
        x, y, value = float(text.get("x")), float(text.get("y")), float(text.text.replace(",", ""))
        wide = text_width(text.text) * fast_axes.TICK_SIZE
        assert 0 <= x <= width - wide
        assert fast_axes.TICK_SIZE / 2 <= y <= height
        if y > height - ax.bbox.y0 + fast_axes.TICK_ROOM:
            assert x + wide / 2 == pytest.approx(ax.transData.transform((value, 1))[0], abs=0.1)
        else:
            assert height - y + 2.6 == pytest.approx(ax.transData.transform((0, value))[1], abs=0.1)


@pytest.mark.parametrize(
    "unusual",
    [
        lambda ax: ax.twinx().set_ylabel("Effort"),
        lambda ax: ax.figure.colorbar(ax.imshow([[1, 2], [3, 4]])),
        lambda ax: ax.set_xticks([0, 1], ["One", "Two"], rotation=45),
        lambda ax: ax.set_yticks([0, 1], ["Two\nlines", "One"]),
        lambda ax: ax.tick_params(labelleft=False),
        lambda ax: ax.yaxis.tick_right(),
        lambda ax: ax.grid(),
        lambda ax: ax.minorticks_on(),
        lambda ax: ax.set_ylim(0, 1e12),
        lambda ax: ax.set_ylabel("Red", color="red"),
        lambda ax: ax.set_aspect("equal"),
        lambda ax: ax.set_axis_off(),
        lambda ax: ax.spines["left"].set_position("center"),
        lambda ax: ax.legend(["A line"], loc="upper left", bbox_to_anchor=(1.01, 1)),
        lambda ax: ax.figure.suptitle("Above"),
        lambda ax: ax.figure.add_axes((0.5, 0.5, 0.2, 0.2)),
        lambda ax: ax.secondary_xaxis("top"),
    ],
)
def test_an_unusual_figure_is_left_to_matplotlib(unusual):
    def draw(ax):
        ax.plot([0, 1], [0, 1])
        unusual(ax)

    assert shapes(drawn(draw)) == shapes(by_matplotlib(draw))


@pytest.mark.parametrize("step", ["_is_plain_axis", "_visible_ticks", "_axes_svg"])
def test_matplotlib_takes_over_if_a_step_fails(step):
    """The steps come before, during and after the moving of the panels."""

    def draw(ax):
        ax.plot([0, 1], [0, 1])

    expected = shapes(by_matplotlib(draw))
    assert shapes(drawn(draw)) != expected
    with patch.object(fast_axes, step, side_effect=AttributeError):
        assert shapes(drawn(draw)) == expected


def test_panels_titles_and_a_legend_keep_their_texts():
    def draw(ax):
        for panel, name in zip(plotting.split_axes(ax, 2), "AB", strict=True):
            panel.plot([0, 1], label="<Cod>")
            panel.set(title=name, xlabel="r & k", xticks=[0, 1], yticks=[0, 0.5])
        panel.legend()

    assert texts(drawn(draw)) == texts(by_matplotlib(draw))


def test_equal_markers_become_one_path_with_a_mark_at_each_point():
    axes, x = [], np.arange(5.0)
    root = drawn(lambda ax: axes.append(ax) or ax.plot(x, x**2, "s", color="#123456"))
    (path,) = (p for p in root.iter(f"{{{SVG}}}path") if p.get("fill") == "#123456")
    numbers = [float(word) for word in path.get("d").split() if not word.isalpha()]
    centres = np.reshape(numbers, (5, 4, 2)).mean(axis=1)
    expected = axes[0].transData.transform(np.column_stack([x, x**2]))
    expected[:, 1] = axes[0].figure.bbox.height - expected[:, 1]
    assert centres == pytest.approx(expected, abs=0.02)


def test_a_scales_numbers_are_joined_for_the_pdf_with_each_digit_in_its_place():
    def draw(ax):
        ax.set(xticks=[0, 1500], xlim=(0, 2000), yticks=[0.25])

    svg = figure_to_svg.draw(Figure("", draw), WIDTH_MM, HEIGHT_MM)
    (joined,) = ElementTree.fromstring(prepare_svg(svg, for_pdf=True)[0]).iter(f"{{{SVG}}}text")
    apart = list(drawn(draw).iter(f"{{{SVG}}}text"))
    assert joined.text == "015000.25"
    xs, ys = ([float(word) for word in joined.get(name).split()] for name in "xy")
    assert [(xs[at], ys[at]) for at in (0, 1, 5)] == [
        (float(text.get("x")), float(text.get("y"))) for text in apart
    ]
    assert np.diff(xs[1:5]) == pytest.approx(text_width("0") * fast_axes.TICK_SIZE, abs=0.02)
