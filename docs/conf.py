"""Sphinx's settings for `make docs`."""

from fcrit import __version__
from fcrit.cli import main

project = "fcrit"
release = __version__
root_doc = "contents"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]

myst_heading_anchors = 3
# Otherwise the two hyphens of an option would become a dash.
smartquotes = False
default_role = "literal"
autodoc_default_options = {"members": True, "inherited-members": "BaseException, tuple"}
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_ivar = True
# A parameter's type is plain words, which must not become a link to whatever has that name.
napoleon_use_param = False
napoleon_use_rtype = False

html_theme_options = {"page_width": "1150px", "description": "Tools for the f-Critical Set problem"}
html_show_copyright = False

# `bench --solver A B` takes the further names as an argument that the help hides. The reference leaves it out too.
main.commands["bench"].params = [param for param in main.commands["bench"].params if param.name != "more_solvers"]
