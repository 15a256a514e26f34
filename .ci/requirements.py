"""Print the libraries that texcodec needs with these extras, for pip.

With --oldest, each is held to the oldest version that pyproject.toml allows.
"""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = [project["optional-dependencies"][name] for name in sys.argv[1:] if name != "--oldest"]
for requirement in sum(extras, project["dependencies"]):
    print(re.sub(r">=([^,]*).*", r"==\1", requirement) if "--oldest" in sys.argv else requirement)
