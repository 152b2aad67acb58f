"""A plot as plain data, and its ways to HoloViews, to Bokeh and to the browser."""

from .change import covering, with_ghost
from .chart import Axis, Chart
from .drawing import Drawing, draw
from .layers import Boxes, Lines, LinkedBoxes, Marks, Raster, Texts
from .overlay import overlay, plot_function
from .style import BLUE, CURSOR, GREEN, GREY, ORANGE, PURPLE, RED, RIGHT, WRONG, family, signed_colors, style_of
