"""Write the CSV file and the HTML page of `bench`. Names from users stay text in both."""

import base64
import csv
import io
from html import escape

import numpy as np
from matplotlib.figure import Figure

from .. import __version__
from ..peers.peer import LOSSLESS
from .equal_quality import direction, geometric_mean, points, ratios_by_file
from .rows import Row
from .verdicts import contender, title_of, verdict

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
_TRAILING = "encode_seconds", "decode_seconds", "error", "map", "note"
# The rates at which crops are shown, in bits a pixel.
_SHOWN_RATES = 0.25, 1.0
# Okabe and Ito's colours, which the colour-blind can tell apart too.
_COLOURS = "#0072b2", "#56b4e9", "#d55e00", "#e69f00", "#009e73", "#cc79a7", "#000000"
_MARKERS = "osD^vPX*<>"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 2em auto; max-width: 1400px; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 } th, td { padding: .25em .8em; text-align: right }
th:first-child { text-align: left } tr { border-bottom: 1px solid #ddd }
td.win { background: #d6eaf8 } td.loss { background: #fde3c0 } p, li { max-width: 50em }
.plot { max-width: 100% } .crops { display: flex; flex-wrap: wrap; gap: 6px; margin: .6em 0 }
figure { margin: 0; font-size: 12px; width: 192px; overflow-wrap: anywhere }
figure img { display: block; image-rendering: pixelated } h3 { overflow-wrap: anywhere }
"""
_OF_TUNES = (
    "Each measure is paired with the tune that aims at it. The default tune, texcodec, makes new "
    "grain in place of the finest detail, which PSNR and SSIM count as error. texcodec-psnr makes "
    "none. The plots show both by every measure."
)
_OF_QUICK_AVIF = (
    "avif-quick is AVIF at its encoder's default speed. Slower settings save it some more bytes, "
    "and --all runs those too."
)
_OF_MATERIALS = (
    "A material is scored as a surface under three lights. Other codecs make a file of each map, "
    "all at one quality, and their bytes are summed."
)
_OF_RATIOS = (
    "Each figure is texcodec's bytes over the other codec's, across the scores that both reach. "
    "Below 1, in blue, texcodec is smaller. For several files it is their geometric mean, with the "
    "worst in brackets."
)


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
    whole = [row for row in lossy if not row.get("map")]
    codecs, files = (list(dict.fromkeys(row[key] for row in lossy)) for key in ("codec", "file"))
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>texcodec bench</title><style>{_STYLE}</style>",
        f"<h1>texcodec {__version__} against other codecs</h1>",
        *(f"<p>{escape(text)}</p>" for m in metrics if (text := verdict(whole, codecs, m))),
        f"<p>{_OF_TUNES}</p>" * bool(lossy),
        f"<p>{_OF_QUICK_AVIF}</p>" * any("quick" in codec for codec in codecs),
        f"<p>{_OF_MATERIALS}</p>" * (len(whole) < len(lossy)),
    ]
    if failures := dict.fromkeys((row["file"], row["error"]) for row in rows if "error" in row):
        items = "".join(f"<li>{escape(file)}: {escape(cause)}</li>" for file, cause in failures)
        parts.append(f"<h2>Failures</h2><ul>{items}</ul>")
    parts.append(
        "<h2>At equal bytes</h2><p>Crops are from the centre, at full size.</p>" * bool(files)
    )
    for file in files:
        own = [row for row in whole if row["file"] == file]
        parts += [f"<h3>{escape(file)}</h3>", *_crop_rows(own), _plot(own, codecs, metrics)]
        parts.append(_map_table([row for row in lossy if row["file"] == file and row.get("map")]))
    parts.append(_table(whole, codecs, metrics))
    parts.append(
        _lossless_table([row for row in good if row["setting"] == LOSSLESS and not row.get("map")])
    )
    return "\n".join(parts) + "</html>\n"


def _table(rows: list[Row], codecs: list[str], metrics: list[str]) -> str:
    """Return each peer against the tune that aims at each measure."""
    pairs = [(ours, m) for m in metrics for ours in _same_tune(codecs, contender(codecs, m))]
    peers = [codec for codec in codecs if not codec.startswith("texcodec")]

    def cell(ours: str, other: str, metric: str) -> str:
        ratios = ratios_by_file(rows, ours, [other], metric).values()
        if not ratios:
            return "<td>no shared score</td>"
        mean, worst = geometric_mean(ratios), f" ({max(ratios):.2f})" * (len(ratios) > 1)
        return f'<td class="{"win" if mean < 1 else "loss"}">{mean:.2f}{worst}</td>'

    head = "".join(f"<th>{escape(ours)}<br>by {escape(title_of(m))}</th>" for ours, m in pairs)
    body = "".join(
        f"<tr><th>{escape(peer)}</th>{''.join(cell(ours, peer, m) for ours, m in pairs)}</tr>"
        for peer in peers
    )
    table = f"<table><tr><th>Against</th>{head}</tr>{body}</table>"
    return f"<h2>Bytes at equal quality</h2><p>{_OF_RATIOS}</p>{table}" * bool(pairs and peers)


def _same_tune(codecs: list[str], ours: str | None) -> list[str]:
    return [codec for codec in codecs if ours and codec.split()[0] == ours.split()[0]]


def _map_table(rows: list[Row]) -> str:
    """Return the PSNR of each map of a material, in each encoding."""
    head = "".join(f"<th>{escape(name)}</th>" for name in dict.fromkeys(row["map"] for row in rows))
    lines: dict[str, str] = {}
    for row in sorted(rows, key=lambda row: row["target_bpp"]):
        label = f"{escape(row['codec'])}, {escape(row['setting'])}: {row['bytes']:,} B"
        lines[label] = lines.get(label, "") + f"<td>{row['scores']['psnr']:.1f}</td>"
    body = "".join(f"<tr><th>{label}</th>{cells}</tr>" for label, cells in lines.items())
    return f"<table><tr><th>PSNR of each map</th>{head}</tr>{body}</table>" * bool(rows)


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
        for n, codec in enumerate(codecs):
            style = {"color": _COLOURS[n % len(_COLOURS)], "marker": _MARKERS[n % len(_MARKERS)]}
            found = np.reshape(points(rows, [codec], metric), (-1, 2))
            width = 2.4 if codec.startswith("texcodec") else 1
            axes.plot(*found.T, linewidth=width, markersize=4, label=codec, **style)
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:g}")
        better = "higher" if direction(rows, metric) > 0 else "lower"
        axes.set_xlabel("bits a pixel")
        axes.set_title(f"{title_of(metric)}: {better} is better", size=10, parse_math=False)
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
    for rate in dict.fromkeys([*shown, 0]):
        chosen = [row for row in rows if row["target_bpp"] == rate]
        crops = [
            figure(
                r["crop"],
                f"{r['codec']}{'' if rate else ', parameters only'}: {r['bytes']:,} B"
                + f" ({r.get('note')})" * bool(r.get("note")),
            )
            for r in chosen
        ]
        if crops:
            crops.insert(0, figure(rows[0]["source_crop"], "source"))
            result.append(f'<div class="crops">{"".join(crops)}</div>')
    return result
