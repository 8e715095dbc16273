"""Issue warnings that point at the user's line."""

import os
import sys
import warnings
from pathlib import Path

import networkx as nx

from ..exceptions import CommunityWarning

_PACKAGE = Path(__file__).parents[1]
_FOLDERS = _PACKAGE, _PACKAGE.with_name("_nx_commscores"), Path(nx.__file__).parent
# NetworkX's decorators compile wrappers, whose file names start with the last.
_NOT_THE_USERS = (*(f"{folder}{os.sep}" for folder in _FOLDERS), "<class 'networkx")


def warn(message: str, category: type[CommunityWarning | DeprecationWarning]) -> None:
    frame, depth = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_NOT_THE_USERS):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, category, stacklevel=depth)
