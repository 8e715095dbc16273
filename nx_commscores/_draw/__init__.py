"""What the pictures of communities are made of: places, colours and the canvas."""

from .._calls.extras import import_extra

import_extra("matplotlib", "plot")
