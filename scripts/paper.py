"""Rewrite the figures and tables of docs/paper.md, with what `texcodec paper` gives.

python scripts/paper.py FOLDER

FOLDER holds the PNG textures on which ARMA and maximum entropy are compared.
"""

import sys
from pathlib import Path

from pages import DOCS, replace_part

from texcodec.experiments import paper

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    for name in "spectra", "textures", "question":
        outcome = paper.run(name, Path(sys.argv[1]))
        replace_part(DOCS / "paper.md", name, outcome.text)
        for file, data in outcome.figures.items():
            (DOCS / "figures" / file).write_bytes(data)
