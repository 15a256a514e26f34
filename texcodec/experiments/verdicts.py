"""Say in plain sentences which codec wins by a measure, and on how many pictures that rests.

Two codecs are only ever compared on the pictures that both ran. A winner is beaten by no other.
"""

from dataclasses import dataclass
from functools import cached_property

from ..batch.tasks import listed
from ..errors import counted
from .equal_quality import Point, Ratio, geometric_mean, points, size_ratio
from .measures import Measure
from .rows import Row

# Sizes within this factor of each other are a tie.
TIE = 1.03


def is_ours(codec: str) -> bool:
    return codec.startswith("texcodec")


def fitting_tunes(codecs: list[str], measure: Measure) -> list[str]:
    """Return the texcodecs whose tune aims at this measure, or else all that took part."""
    ours = list(filter(is_ours, codecs))
    return [c for c in ours if c.startswith("texcodec-psnr") == measure.is_of_fidelity] or ours


@dataclass(frozen=True)
class Comparison:
    """Compare `codecs` by one measure, on the pictures of `rows`."""

    rows: list[Row]
    codecs: list[str]
    measure: Measure

    @cached_property
    def curves(self) -> dict[str, dict[str, list[Point]]]:
        """Return by codec the curve of each picture that it has a score for."""
        by_file: dict[str, list[Row]] = {}
        for row in self.rows:
            by_file.setdefault(row["file"], []).append(row)
        return {
            codec: {f: c for f, rows in by_file.items() if (c := points(rows, codec, self.measure))}
            for codec in self.codecs
        }

    @cached_property
    def contenders(self) -> list[str]:
        ran = [codec for codec in self.codecs if self.curves[codec] and self.measure.sign]
        return fitting_tunes(ran, self.measure) + [codec for codec in ran if not is_ours(codec)]

    def ratios(self, codec: str, other: str) -> dict[str, Ratio | None]:
        """Return the ratio of bytes on each picture that both ran, or None where it is open."""
        own, theirs = self.curves[codec], self.curves[other]
        return {f: size_ratio(own[f], theirs[f], self.measure) for f in own if f in theirs}

    def mean_ratio(self, codec: str, other: str) -> float | None:
        found = [ratio.value for ratio in self.ratios(codec, other).values() if ratio]
        return geometric_mean(found) if found else None

    @cached_property
    def unbeaten(self) -> list[str]:
        return [
            codec
            for codec in self.contenders
            if all((self.mean_ratio(codec, other) or 1) <= TIE for other in self.contenders)
        ]

    def outcome(self) -> str:
        """Return who wins, or "" if fewer than two codecs have a score."""
        if len(self.contenders) < 2:
            return ""
        if len(best := self.unbeaten) == 1:
            return f"{best[0]} wins"
        if best and all(self.mean_ratio(a, b) for a in best for b in best):
            return f"it is a tie between {' and '.join(best)}"
        return f"these sizes show no winner among {', '.join(best or self.contenders)}"

    def verdict(self) -> str:
        """Return the outcome with the figure behind it and who sat out, or "" if there is none."""
        opening = f"By {self.measure.title}," + f" which {self.measure.sees}," * bool(
            self.measure.sees
        )
        if not self.measure.sign:
            return f"{opening} no winner is named: set the function's higher_is_better."
        if not (outcome := self.outcome()):
            return ""
        return " ".join([f"{opening} {outcome}{self._figure()}.", *self._absences()])

    def _figure(self) -> str:
        """Return our best contender's bytes over those of the winner, or of the nearest peer."""
        pairs = {
            (codec, peer): ratio
            for codec in filter(is_ours, self.contenders)
            for peer in self.contenders
            if not is_ours(peer) and (ratio := self.mean_ratio(codec, peer))
        }
        if not pairs:
            return ""
        best = self.unbeaten
        codec, peer = max(pairs, key=lambda p: (p[0] in best, p[1] in best, pairs[p]))
        ratios = self.ratios(codec, peer)
        found = [ratio for ratio in ratios.values() if ratio]
        text = f": {codec} needs {pairs[codec, peer]:.2f} times the bytes of {peer}"
        text += f", over {len(found)} of the {counted(len(self._files), 'picture')}"
        if bounds := sum(ratio.is_bound for ratio in found):
            text += f". On {bounds} of them the two share no score, so the true gap is wider"
        if undecided := [file for file, ratio in ratios.items() if not ratio]:
            text += f". These sizes cannot separate the two on {listed(undecided)}"
        return text

    @property
    def _files(self) -> list[str]:
        return list(dict.fromkeys(row["file"] for row in self.rows))

    def _absences(self) -> list[str]:
        shown = {*self.contenders, *(codec for codec in self.codecs if not is_ours(codec))}
        absent = {c: [f for f in self._files if f not in self.curves[c]] for c in sorted(shown)}
        return [f"{codec} sat out {listed(files)}." for codec, files in absent.items() if files]
