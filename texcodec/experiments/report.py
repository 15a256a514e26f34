"""Writes the CSV file and the HTML page of `bench`. Names from users stay text in both."""

import base64
import csv
import io
from html import escape

from matplotlib.figure import Figure

from .. import __version__
from .equal_quality import geometric_mean, points, ratios_by_file
from .rows import LOSSLESS, Row

_LEADING = (
    "file",
    "codec",
    "setting",
    "target_bpp",
    "bytes",
    "bits_per_pixel",
    "ratio_raw",
    "ratio_source",
)
_TRAILING = "encode_seconds", "decode_seconds", "error"
# The rates at which crops are shown, in bits a pixel.
_SHOWN_RATES = 0.25, 1.0
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 2em auto; max-width: 1400px; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 } th, td { padding: .25em .8em; text-align: right }
th:first-child { text-align: left } tr { border-bottom: 1px solid #ddd }
td.win { color: #116329 } td.loss { color: #b3261e; font-weight: 600 }
.plot { max-width: 100% } .crops { display: flex; flex-wrap: wrap; gap: 6px; margin: .6em 0 }
figure { margin: 0; font-size: 12px; width: 128px; overflow-wrap: anywhere }
figure img { display: block; image-rendering: pixelated } h3 { overflow-wrap: anywhere }
"""


def as_csv(rows: list[Row], metrics: list[str]) -> str:
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(map(_cell, [*_LEADING, *metrics, *_TRAILING]))
    for row in rows:
        scores = [row.get("scores", {}).get(metric) for metric in metrics]
        writer.writerow(map(_cell, [*map(row.get, _LEADING), *scores, *map(row.get, _TRAILING)]))
    return output.getvalue()


def _cell(value: object) -> object:
    """Return a CSV cell, with an apostrophe before text that a spreadsheet would run as
    a formula.
    """
    if isinstance(value, str) and (
        value.lstrip().startswith(("=", "+", "-", "@")) or value[:1].isspace()
    ):
        return "'" + value
    return f"{value:.6g}" if isinstance(value, float) else value


def as_html(rows: list[Row], metrics: list[str]) -> str:
    good = [row for row in rows if "error" not in row]
    lossy = [row for row in good if row["setting"] != LOSSLESS]
    codecs, files = (list(dict.fromkeys(row[key] for row in lossy)) for key in ("codec", "file"))
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f"<title>texcodec bench</title><style>{_STYLE}</style>",
        f"<h1>texcodec {__version__} against other codecs</h1>",
    ]
    if failures := dict.fromkeys((row["file"], row["error"]) for row in rows if "error" in row):
        items = "".join(f"<li>{escape(file)}: {escape(cause)}</li>" for file, cause in failures)
        parts.append(f"<h2>Failures</h2><ul>{items}</ul>")
    parts.append(
        "<h2>Bytes at equal quality</h2><p>texcodec's bytes divided by the other codec's: below 1, "
        "texcodec is smaller. Each is a geometric mean over the files and the scores that both "
        "reach, with the worst file in brackets.</p>"
    )
    parts += [
        _table(lossy, ours, codecs, metrics) for ours in codecs if ours.startswith("texcodec")
    ]
    parts.append(_lossless_table([row for row in good if row["setting"] == LOSSLESS]))
    parts.append(
        "<h2>Each file</h2><p>Crops are from the centre, at 1:1, at about equal bytes.</p>"
    )
    for file in files:
        file_rows = [row for row in lossy if row["file"] == file]
        parts += [
            f"<h3>{escape(file)}</h3>",
            _plot(file_rows, codecs, metrics),
            *_crop_rows(file_rows),
        ]
    return "\n".join(parts) + "</html>\n"


def _table(rows: list[Row], ours: str, codecs: list[str], metrics: list[str]) -> str:
    def cell(other: str, metric: str) -> str:
        ratios = ratios_by_file(rows, ours, [other], metric).values()
        if not ratios:
            return "<td>-</td>"
        mean = geometric_mean(ratios)
        return f'<td class="{"win" if mean < 1 else "loss"}">{mean:.2f} ({max(ratios):.2f})</td>'

    head = "".join(f"<th>{escape(metric)}</th>" for metric in metrics)
    body = "".join(
        f"<tr><th>{escape(other)}</th>{''.join(cell(other, metric) for metric in metrics)}</tr>"
        for other in codecs
        if other != ours
    )
    return f"<table><tr><th>{escape(ours)} against</th>{head}</tr>{body}</table>"


def _lossless_table(rows: list[Row]) -> str:
    sizes = {(row["file"], row["codec"]): f"{row['bytes']:,}" for row in rows}
    codecs, files = (dict.fromkeys(row[key] for row in rows) for key in ("codec", "file"))
    head = "".join(f"<th>{escape(codec)}</th>" for codec in codecs)
    body = "".join(
        f"<tr><th>{escape(file)}</th>"
        + "".join(f"<td>{sizes.get((file, codec), '-')}</td>" for codec in codecs)
        + "</tr>"
        for file in files
    )
    return f"<h2>Lossless bytes</h2><table><tr><th></th>{head}</tr>{body}</table>" * bool(rows)


def _plot(rows: list[Row], codecs: list[str], metrics: list[str]) -> str:
    figure = Figure(figsize=(3.2 * len(metrics) + 1.6, 2.9), layout="constrained")
    for axes, metric in zip(figure.subplots(1, len(metrics)), metrics, strict=True):
        for codec in codecs:
            found = points(rows, [codec], metric)
            width = 2.4 if codec.startswith("texcodec") else 1
            axes.plot(
                [p[0] for p in found], [p[1] for p in found], ".-", linewidth=width, label=codec
            )
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set_xlabel("bits a pixel")
        axes.set_title(metric, parse_math=False)
        axes.grid(alpha=0.3)
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False
    )
    output = io.BytesIO()
    figure.savefig(output, format="svg")
    data = base64.b64encode(output.getvalue()).decode()
    return f'<img class="plot" alt="Quality against rate" src="data:image/svg+xml;base64,{data}">'


def _crop_rows(rows: list[Row]) -> list[str]:
    def figure(crop: str, caption: str) -> str:
        image = f'<img alt="" src="data:image/png;base64,{crop}">'
        return f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>"

    rates = {row["target_bpp"] for row in rows if row["target_bpp"]} or {0}
    shown = sorted({min(rates, key=lambda rate: abs(rate - wanted)) for wanted in _SHOWN_RATES})
    result = []
    for rate in dict.fromkeys([0, *shown]):
        chosen = [row for row in rows if row["target_bpp"] == rate]
        crops = [
            figure(
                r["crop"], f"{r['codec']}{'' if rate else ', parameters only'}: {r['bytes']:,} B"
            )
            for r in chosen
        ]
        if crops:
            crops.insert(0, figure(rows[0]["source_crop"], "source"))
            result.append(f'<div class="crops">{"".join(crops)}</div>')
    return result
