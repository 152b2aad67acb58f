"""Sphinx's settings. build.py runs Sphinx, on the folder that sources.py fills."""

import kropcore

project = html_title = "krop"
release = kropcore.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click", "sphinx_copybutton"]
extensions += ["krop_extension"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"  # only dashes, since Python takes no curly quotes around a "name"

nb_execution_mode = "off"  # notebook_output.py has run them
# Beside its HTML, each plot comes in a form that only JupyterLab reads. tests/site checks that the plots are drawn.
suppress_warnings = ["mystnb.unknown_mime_type"]

default_role = "code"
autodoc_typehints = "none"  # the docstrings give the types
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
autodoc_mock_imports = ["torch"]
napoleon_google_docstring = False
napoleon_use_param = napoleon_use_rtype = False  # or else the K of "shape (K,)" is taken for a link
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["krop.css"]
html_show_search_summary = False  # a page that was opened from disk may not fetch others
html_copy_source = False
html_show_copyright = False
html_theme_options = {
    "light_css_variables": {"color-brand-primary": "#0b63a8", "color-brand-content": "#0b63a8"},
    "dark_css_variables": {"color-brand-primary": "#6cb8f0", "color-brand-content": "#6cb8f0"},
}
copybutton_exclude = ".linenos, .gp, .go"
