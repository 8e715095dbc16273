"""Make the places, the colours and the canvas of the pictures of communities."""

from .._convert.libraries import import_extra

import_extra("matplotlib", "plot")
