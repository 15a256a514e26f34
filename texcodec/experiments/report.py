"""Write the CSV file and the HTML page of `bench`. Names from users stay text in both."""

import base64
import csv
import io
import math
from html import escape

from .. import __version__
from ..peers.peer import LOSSLESS
from .equal_quality import geometric_mean
from .measures import Measure
from .plots import rate_plot
from .rows import Row
from .verdicts import TIE, Comparison, fitting_tunes, is_ours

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
# A caption says so if a file misses the wanted size by more than this factor.
_SAME_SIZE = 1.1
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 2em auto; max-width: 1400px; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0; display: block; overflow-x: auto }
th, td { padding: .25em .8em; text-align: right }
th:first-child { text-align: left } tr { border-bottom: 1px solid #ddd }
td.win { background: #d6eaf8 } td.loss { background: #fde3c0 } p, li { max-width: 50em }
p, li { overflow-wrap: anywhere }
.plot { max-width: 100% } .crops { display: flex; flex-wrap: wrap; gap: 6px; margin: .6em 0 }
figure { margin: 0; font-size: 12px; width: 192px; overflow-wrap: anywhere }
figure img { display: block; image-rendering: pixelated } h3 { overflow-wrap: anywhere }
figure img { background: repeating-conic-gradient(#666 0 25%, #888 0 50%) 0 0 / 16px 16px }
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
    "Below 1, in blue, texcodec is smaller. For several files it is the geometric mean over those "
    "that both codecs ran, with the worst in brackets. A star means that on some file the two "
    "share no score, so that only a bound is known and the true gap is wider."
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


def as_html(rows: list[Row], measures: list[Measure], codecs: list[str]) -> str:
    """Return the page. `codecs` are all the lossy ones that were asked for."""
    good = [row for row in rows if "error" not in row]
    lossy = [row for row in good if row["setting"] != LOSSLESS]
    whole = [row for row in lossy if not row.get("map")]
    files = list(dict.fromkeys(row["file"] for row in lossy))
    comparisons = [Comparison(whole, codecs, measure) for measure in measures]
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>texcodec bench</title><style>{_STYLE}</style>",
        f"<h1>texcodec {__version__} against other codecs</h1>",
        *(f"<p>{escape(text)}</p>" for each in comparisons if (text := each.verdict())),
        f"<p>{_OF_TUNES}</p>" * bool(lossy),
        f"<p>{_OF_QUICK_AVIF}</p>" * any("quick" in codec for codec in codecs),
        f"<p>{_OF_MATERIALS}</p>" * (len(whole) < len(lossy)),
    ]
    if failures := dict.fromkeys((row["file"], row["error"]) for row in rows if "error" in row):
        items = "".join(f"<li>{escape(file)}: {escape(cause)}</li>" for file, cause in failures)
        parts.append(f"<h2>Failures</h2><ul>{items}</ul>")
    if files:
        parts.append("<h2>Each picture</h2><p>Crops show the busiest part, at full size.</p>")
    for file in files:
        own = [row for row in whole if row["file"] == file]
        parts += [
            f"<h3>{escape(file)}</h3>",
            _winners(own, codecs, measures),
            *_crop_rows(own, codecs),
        ]
        parts += [_image(rate_plot(own, codecs, measure), measure.title) for measure in measures]
        parts.append(_map_table([row for row in lossy if row["file"] == file and row.get("map")]))
    parts.append(_table(comparisons, codecs))
    parts.append(
        _lossless_table([row for row in good if row["setting"] == LOSSLESS and not row.get("map")])
    )
    return "\n".join(parts) + "</html>\n"


def _winners(rows: list[Row], codecs: list[str], measures: list[Measure]) -> str:
    outcomes = {each.title: Comparison(rows, codecs, each).outcome() for each in measures}
    sentences = (f"By {title}, {outcome}." for title, outcome in outcomes.items() if outcome)
    return f"<p>{escape(' '.join(sentences))}</p>"


def _table(comparisons: list[Comparison], codecs: list[str]) -> str:
    """Return each peer against the tune that aims at each measure."""
    pairs = [
        (ours, c) for c in comparisons for ours in fitting_tunes(codecs, c.measure) if c.outcome()
    ]
    peers = [codec for codec in codecs if not is_ours(codec)]

    def cell(ours: str, other: str, comparison: Comparison) -> str:
        shared = comparison.ratios(ours, other)
        if not (found := [ratio for ratio in shared.values() if ratio]):
            return f"<td>{'open at these sizes' if shared else 'sat out'}</td>"
        values = [ratio.value for ratio in found]
        mean, star = geometric_mean(values), "*" * any(ratio.is_bound for ratio in found)
        kind = "win" if mean < 1 / TIE else "loss" if mean > TIE else "tie"
        count = f" ({max(values):.2f})<br>{len(found)} files" if len(found) > 1 else "<br>1 file"
        return f'<td class="{kind}">{mean:.2f}{star}{count}</td>'

    head = "".join(f"<th>{escape(ours)}<br>by {escape(c.measure.title)}</th>" for ours, c in pairs)
    body = "".join(
        f"<tr><th>{escape(peer)}</th>{''.join(cell(ours, peer, c) for ours, c in pairs)}</tr>"
        for peer in peers
    )
    table = f"<table><tr><th>Against</th>{head}</tr>{body}</table>"
    return f"<h2>Bytes at equal quality</h2><p>{_OF_RATIOS}</p>{table}" * bool(pairs and peers)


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


def _image(svg: bytes, title: str) -> str:
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img class="plot" alt="{escape(title)} against rate" src="{source}">'


def _caption(row: Row) -> str:
    """Return a crop's codec and size, and why that size is not the wanted one if it is not."""
    remarks, share = [row.get("note")], row["bytes"] / (row.get("target_bytes") or row["bytes"])
    if row["scores"]["psnr"] == math.inf:
        remarks.append("exact")
    elif share > _SAME_SIZE:
        remarks.append(f"not equal bytes: its nearest setting takes {share:.1f} times as many")
    elif share < 1 / _SAME_SIZE:
        remarks.append(f"not equal bytes: its nearest setting takes only {share:.0%} of them")
    name = row["codec"] + ("" if row["target_bpp"] else ", parameters only")
    return f"{name}: {row['bytes']:,} B" + "".join(f" ({each})" for each in remarks if each)


def _crop_rows(rows: list[Row], codecs: list[str]) -> list[str]:
    def figure(crop: str, caption: str) -> str:
        image = f'<img alt="" src="data:image/png;base64,{crop}">'
        return f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>"

    rates = {row["target_bpp"] for row in rows if row["target_bpp"]} or {0}
    shown = sorted({min(rates, key=lambda rate: abs(rate - wanted)) for wanted in _SHOWN_RATES})
    result = []
    for rate in dict.fromkeys([*shown, 0]):
        chosen = [row for row in rows if row["target_bpp"] == rate]
        if not chosen:
            continue
        if rate:
            absent = [codec for codec in codecs if codec not in {row["codec"] for row in chosen}]
            text = f"At a rate of {rate:g}, or {chosen[0]['target_bytes']:,} bytes."
            text += f" There is no file from {', '.join(absent)}." * bool(absent)
            result.append(f"<p>{escape(text)}</p>")
        crops = (figure(row["crop"], _caption(row)) for row in chosen)
        result.append(
            f'<div class="crops">{figure(rows[0]["source_crop"], "source")}{"".join(crops)}</div>'
        )
    return result
