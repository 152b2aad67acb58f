"""What views and the page are built from. Python writes the HTML; the scripts in js/ keep the browser's copy equal."""

from . import inputs
from .assets import SCRIPT, STYLE
from .html import dropdown, offer, tag, text, warnings
from .legend import Legend
from .markdown import broken_by_a_space, formula_faults, links_in, pictures_in, with_formulas
from .markdown import render as markdown
from .notebook_screen import NotebookScreen
from .player import Player
from .saved import framed, handout_page, saved_page
from .screen import Screen
from .sidebar import K_slider, M_slider, among_menu, angle_slider, codebook_menu, sidebar, trial_controls
from .ui import Download, Refusal, Reply, Ui
