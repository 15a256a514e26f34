"""Break the C decoder at each of its numbers and comparisons, and list what no golden case notices.

python scripts/break_decoder.py [--since COMMIT] [FILE...]

Many edits survive harmlessly, since they only enlarge a buffer, change the speed or break a tie.
One that changes the pixels of a valid file needs a new golden case. With --since, only lines that
are newer than that commit are edited. The script works on a copy of native/, and needs `cc`.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

from decoder_edits import Edit, edits_of, sources_that_see
from pages import ROOT

from texcodec.system.threads import thread_count

sys.path.insert(0, str(ROOT / "native" / "checks"))
from compare import all_cases, first_failure

CAUGHT = "caught"
SURVIVES = "survives"
DOES_NOT_COMPILE = "does not compile"
# An edit that makes the decoder this many times slower has made it loop.
PATIENCE = 10
# Blocks and mipmaps are no part of the format, and have tests of their own.
OUTSIDE_THE_FORMAT = "gpu_", "mipmap_"


class Workshop:
    """A copy of the decoder, built once, in which one edit is tried at a time."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._decoder = Path(shutil.copytree(ROOT / "native", folder / "native"), "decoder")
        self._edited = folder / "edited"
        self._edited.mkdir()
        self._cases = all_cases()
        self._compile(folder, ["../checks/dump.c", *(p.name for p in self._decoder.glob("*.c"))], 2)
        self._link([])
        start = time.monotonic()
        if failure := first_failure([str(folder / "dump")], self._cases, seconds=600):
            sys.exit(f"{failure.name} fails before anything is broken")
        self._seconds = PATIENCE * (time.monotonic() - start)

    def outcome(self, edit: Edit) -> str:
        path, sources = self._decoder / edit.file, sources_that_see(edit, self._decoder)
        path.write_text(edit.applied(text := path.read_text()))
        try:
            # Only the kernels run long enough to pay for the optimiser's time.
            self._compile(self._edited, sources, "kernels_avx2.c" in sources)
            self._link(sources)
        except subprocess.CalledProcessError:
            return DOES_NOT_COMPILE
        finally:
            path.write_text(text)
        program = [str(self._folder / "dump")]
        failure = first_failure(program, self._cases, self._seconds, stderr=subprocess.DEVNULL)
        # What caught one edit is likely to catch the next.
        self._cases.sort(key=lambda case: case is not failure)
        return CAUGHT if failure else SURVIVES

    def _compile(self, folder: Path, sources: list[str], optimisation: int) -> None:
        paths = [self._decoder / name for name in sources]
        command = ["cc", f"-O{optimisation:d}", "-w", "-DTXC_CHECKED", "-c", *paths]
        if paths:
            subprocess.run(command, cwd=folder, check=True, stderr=subprocess.DEVNULL)

    def _link(self, edited: list[str]) -> None:
        objects = [
            self._edited / path.name if f"{path.stem}.c" in edited else path
            for path in self._folder.glob("*.o")
        ]
        subprocess.run(["cc", *objects, "-lm", "-o", self._folder / "dump"], check=True)


def labels_at(commit: str, scratch: Path) -> set[str]:
    archive = subprocess.check_output(["git", "archive", commit, "native/decoder"], cwd=ROOT)
    subprocess.run(["tar", "x", "-C", scratch], input=archive, check=True)
    return {edit.label for path in scratch.glob("native/decoder/*") for edit in edits_of(path)}


def main(scratch: Path, arguments: argparse.Namespace) -> None:
    names = arguments.files
    paths = [p for p in sorted(ROOT.glob("native/decoder/*")) if p.name in names or not names]
    edits = [e for p in paths if not p.name.startswith(OUTSIDE_THE_FORMAT) for e in edits_of(p)]
    older = labels_at(arguments.since, scratch) if arguments.since else set()
    edits = [edit for edit in edits if edit.label not in older]
    workshops = SimpleQueue[Workshop]()
    for number in range(thread_count()):
        workshops.put(Workshop(scratch / str(number)))

    def attempt(edit: Edit) -> str:
        workshop = workshops.get()
        try:
            outcome = workshop.outcome(edit)
        finally:
            workshops.put(workshop)
        if outcome == SURVIVES:
            print(edit.label, flush=True)
        return outcome

    with ThreadPoolExecutor(thread_count()) as pool:
        outcomes = list(pool.map(attempt, edits))
    print(f"{len(edits)} edits:", dict(Counter(outcomes)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--since")
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), parser.parse_args())
