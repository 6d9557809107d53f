"""The contour view: f, the set, the paths and the selected step."""

from gui.views.contour.view import ContourView

__all__ = ["ContourView"]
