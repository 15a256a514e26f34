"""Plot the scores of one picture against its rates."""

import io
import math
from typing import Any

from matplotlib.figure import Figure

from .equal_quality import points
from .measures import Measure
from .rows import Row
from .verdicts import is_ours

# Okabe and Ito's colours, which the colour-blind can tell apart too.
_COLOURS = "#0072b2", "#56b4e9", "#d55e00", "#e69f00", "#009e73", "#cc79a7", "#000000"
_MARKERS = "osD^vPX*<>"
# Inches, at which the lettering has its usual size on a phone.
_WIDTH = 3.5
# Inches, without the legend.
_HEIGHT = 2.8
# Inches for each line of the legend.
_LEGEND_LINE = 0.2
_BETTER = {1: ": higher is better", -1: ": lower is better", 0: ""}


def rate_plot(rows: list[Row], codecs: list[str], measure: Measure) -> bytes:
    """Return an SVG file. Exact results, whose score is infinite, lie on its top edge."""
    curves = {codec: found for codec in codecs if (found := points(rows, codec, measure))}
    columns = 2 if max(map(len, codecs)) < 18 else 1
    height = _HEIGHT + _LEGEND_LINE * math.ceil(len(curves) / columns)
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    axes = figure.subplots()
    for codec, found in curves.items():
        number = codecs.index(codec)
        style: dict[str, Any] = {
            "color": _COLOURS[number % len(_COLOURS)],
            "marker": _MARKERS[number % len(_MARKERS)],
        }
        rates, scores = zip(*found, strict=True)
        axes.plot(rates, scores, lw=2.4 if is_ours(codec) else 1, ms=4, label=codec, **style)
        for rate in {rate for rate, score in found if math.isinf(score)}:
            edge = axes.get_xaxis_transform()
            axes.plot(rate, 1, transform=edge, clip_on=False, **style)
            axes.annotate("exact", (rate, 0.9), xycoords=edge, ha="center", color=style["color"])
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:.3g}")
    axes.set_xlabel("bits a pixel")
    axes.set_title(measure.title + _BETTER[measure.sign], size=10, pad=10, parse_math=False)
    axes.grid(alpha=0.3)
    if curves:
        figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=9)
    figure.savefig(output := io.BytesIO(), format="svg")
    return output.getvalue()
