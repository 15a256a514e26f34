"""Builds planes one after another, each from its own coefficients and from earlier planes."""

from collections.abc import Iterator

import numpy as np

from .layer import Links
from .links import apply_link
from .spectrum import Spectrum


class Reconstruction:
    """The planes that have been built so far.

    Without links, the model predicts coefficient by coefficient. With them, they alone do.
    """

    def __init__(self, spectrum: Spectrum, links: Links) -> None:
        self._spectrum, self._links = spectrum, links
        # Coefficients without links, and samples with them.
        self._done: list[np.ndarray] = []

    def add(self, coefficients: np.ndarray) -> None:
        """Take the next plane's own coefficients. The array is used up."""
        if self._links:
            self._done.append(self._with_links(self._spectrum.lapping.inverse(coefficients)))
        else:
            self._done.append(self._with_prediction(coefficients))

    def each_plane(self) -> Iterator[np.ndarray]:
        """Yield each plane, and free its coefficients to keep memory low."""
        while self._done:
            yield (
                self._done.pop(0)
                if self._links
                else self._spectrum.lapping.inverse(self._done.pop(0))
            )

    def planes(self) -> np.ndarray:
        lapping, finished = self._spectrum.lapping, self.each_plane()
        planes = np.empty((len(self._done), lapping.down.length, lapping.across.length), np.float32)
        for plane in planes:
            plane[:] = next(finished)
        return planes

    def _with_prediction(self, target: np.ndarray) -> np.ndarray:
        for index, values in enumerate(self._done):
            weights = self._spectrum.predictors.get((len(self._done), index))
            if weights is not None:
                for row, weight, source in zip(target, weights, values, strict=True):
                    row += weight * source
        return target

    def _with_links(self, target: np.ndarray) -> np.ndarray:
        for index, guide in enumerate(self._done):
            if (len(self._done), index) in self._links:
                target += apply_link(
                    guide, self._links[len(self._done), index], self._spectrum.lapping.wraps
                )
        return target
