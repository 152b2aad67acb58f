"""What the manual adds to Sphinx: formulas that need no script, and names in backticks that link to their entries."""

import re

from docutils import nodes
from sphinx import addnodes
from sphinx.util import logging
from sphinx.util.nodes import make_refnode

from kropdash._widgets.formulas import mathml

LOG = logging.getLogger(__name__)
# The modules in which a class is looked for when only its own name is written.
CLASS_HOMES = ("kropcore", "kropcore.experiments", "kropcore.theory", "kropdash", "kropdash._views")


def write_formula(translator, node):
    if isinstance(node, nodes.math_block):
        translator.body.append(f'<div class="formula">{mathml(node.astext(), block=True)}</div>')
    else:
        translator.body.append(mathml(node.astext()))
    raise nodes.SkipNode


def full_names(text):
    """What a piece of code may be the name of."""
    name = re.sub(r"^kc\.", "kropcore.", text.partition("(")[0])
    if name.split(".")[0] in ("kropcore", "kropdash"):
        return [name]
    return [f"{home}.{name}" for home in CLASS_HOMES] if re.match("[A-Z][a-z]", name) else []


def link_names(app, doctree, docname):
    objects = {name: (page, anchor) for name, _, _, page, anchor, _ in app.env.get_domain("py").get_objects()}
    for code in list(doctree.findall(nodes.literal)):
        if isinstance(code.parent, nodes.reference | nodes.title):
            continue
        places = [objects[name] for name in full_names(code.astext()) if name in objects]
        if places:
            code.replace_self(make_refnode(app.builder, docname, *places[0], code.deepcopy()))
        elif code.astext().startswith("kc."):
            LOG.warning("%s is not in the reference.", code.astext(), location=docname)


def hide_private_modules(_app, doctree):
    for prefix in list(doctree.findall(addnodes.desc_addname)):
        if "._" in prefix.astext():
            prefix.parent.remove(prefix)


def skip_undescribed_fields(_app, _what, _name, member, skip, _options):
    doc = getattr(member, "__doc__", None) or ""
    return True if doc.startswith("Alias for field number") else skip or None


def setup(app):
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("autodoc-skip-member", skip_undescribed_fields)
    app.connect("doctree-read", hide_private_modules)
    app.connect("doctree-resolved", link_names)
