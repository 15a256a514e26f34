"""Rewrite tests/encoder/quality.csv from today's encoder, and print what changed."""

import sys
import warnings
from pathlib import Path

import texcodec

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support.pinned_quality import CASES, TABLE, measure, read_table, write_table


def main() -> None:
    warnings.simplefilter("ignore", texcodec.LookWarning)
    before = read_table() if TABLE.exists() else {}
    results = {case: measure(*case) for case in CASES}
    for case, result in results.items():
        if before.get(case) != result:
            print(f"{', '.join(case)}: {before.get(case)} becomes {result}")
    write_table(results)


if __name__ == "__main__":
    main()
