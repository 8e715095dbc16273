"""What the pictures of communities are made of: places, colours and the canvas."""

from .._convert.libraries import import_extra

import_extra("matplotlib", "plot")
