"""Draw a figure at a given size, in the report's style, as SVG."""

import io
import warnings
from typing import Any

from fishstock import plotting
from fishstock.core.report_blocks import Figure
from fishstock.report import fast_axes
from fishstock.report.text_width import FONTS

MM_PER_INCH = 25.4
STYLE: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": list(FONTS),
    "font.size": fast_axes.TITLE_SIZE,
    "text.parse_math": False,  # a $ in a name is a dollar sign
    "text.color": plotting.INK,
    "svg.fonttype": "none",  # text stays text, so that any script is shaped by the renderer
    "path.simplify": False,  # it would drop the dots of plotting.draw_dots
    "svg.hashsalt": "fishstock",
    "axes.edgecolor": plotting.GREY,
    "axes.linewidth": 0.6,
    "axes.labelpad": fast_axes.TITLE_PAD,
    "axes.labelcolor": plotting.INK,
    "axes.facecolor": "none",
    "figure.frameon": False,
    "axes.titlesize": 7.5,
    "axes.titlepad": 3,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 0.9,
    "legend.labelspacing": 0.2,
    "legend.borderpad": 0.15,
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {
            "color": plotting.GREY,
            "labelcolor": plotting.INK,
            "labelsize": fast_axes.TICK_SIZE,
            "major.size": fast_axes.TICK_LENGTH,
            "major.width": 0.6,
            "major.pad": fast_axes.TICK_PAD,
        }.items()
    },
}


def draw(figure: Figure, width_mm: float, height_mm: float) -> str:
    import matplotlib as mpl
    from matplotlib.backends.backend_svg import FigureCanvasSVG
    from matplotlib.figure import Figure as MatplotlibFigure
    from matplotlib.rcsetup import cycler
    from matplotlib.ticker import LogFormatter

    defaults: Any = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    colours = cycler(color=[line["color"] for line in plotting.LINES])
    style = defaults | STYLE | {"axes.prop_cycle": colours}
    with mpl.rc_context(style), warnings.catch_warnings():
        # Glyphs that matplotlib lacks are found by the renderer, which reports any that it lacks.
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        mpl_figure = MatplotlibFigure((width_mm / MM_PER_INCH, height_mm / MM_PER_INCH), dpi=72)
        canvas = FigureCanvasSVG(mpl_figure)
        first = mpl_figure.add_subplot()
        usual = first.xaxis.get_tick_params(), first.yaxis.get_tick_params()
        mpl_figure.set_layout_engine("constrained")
        figure.draw(first)
        for ax in mpl_figure.axes:
            for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
                if isinstance(axis.get_major_formatter(), LogFormatter):  # it writes math text
                    plotting.log_axis(ax, name)
        axes_svg = fast_axes.replace_axes(mpl_figure, usual)
        if axes_svg is not None:
            mpl_figure.set_layout_engine("none")
        text = io.StringIO()
        canvas.print_svg(text, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    body, end, _ = text.getvalue().rpartition("</svg>")
    return body + (axes_svg or "") + end
