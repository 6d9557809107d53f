"""The graph of f in three dimensions. Importing this package does not load OpenGL."""

from gui.views.surface.support import unavailable
from gui.views.surface.window import SurfaceWindow

__all__ = ["SurfaceWindow", "unavailable"]
