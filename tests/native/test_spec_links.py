"""Each file of the C decoder names the part of the spec that it carries out."""

import re

from support.samples import ROOT

# The interface, memory, the choice of processor, and numbers that the spec points to.
OUTSIDE_THE_SPEC = {
    "api_request.c",
    "core_session.c",
    "kernels.c",
    "kernels_avx2.c",
    "picture_trained.c",
}


def test_decoder_files_name_headings_that_exist():
    unnamed = set()
    for path in (ROOT / "native" / "decoder").iterdir():
        line = re.search(r"^// Spec: (.*)\.$", path.read_text(), re.MULTILINE)
        unnamed |= {path.name} if path.suffix == ".c" and not line else set()
        for part in line[1].split("; ") if line else ():
            page = (ROOT / "docs" / part.split()[0]).read_text()
            headings = re.findall(r"^#+ (.*?)(?: \(exact\))?$", page, re.MULTILINE)
            assert set(re.findall(r'"(.*?)"', part)) <= set(headings), path.name
    assert unnamed == OUTSIDE_THE_SPEC
