"""Print the oldest version of each library that pyproject.toml allows, for pip."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for requirement in project["dependencies"] + extras["dask"] + extras["gpu"]:
    print(re.sub(r">=([^,]*).*", r"==\1", requirement))
