"""Subdivision schemes. Each is one file; `host.settings.SCHEMES` offers them to the user."""

from .butterfly import Butterfly
from .catmull_clark import CatmullClark, Extended
from .loop import Loop
from .scheme import Scheme

__all__ = ["Butterfly", "CatmullClark", "Extended", "Loop", "Scheme"]
