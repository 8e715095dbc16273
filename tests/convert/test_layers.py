import re
from pathlib import Path

import pytest

from nx_commscores import _convert

FOLDERS = ["prepared", "frames", "graphs", "communities", "change"]


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_imports_only_those_before_it(folder):
    paths = (Path(_convert.__file__).parent / folder).glob("*.py")
    source = "".join(path.read_text(encoding="utf-8") for path in paths)
    imported = set(re.findall(r"from \.\.(\w+)", source))
    assert imported
    assert imported.isdisjoint(FOLDERS[FOLDERS.index(folder) :])
