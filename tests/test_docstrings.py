"""`help` is enough to use any public name: its docstring names every parameter, its default, and the result."""

import doctest
import inspect
import re
import subprocess
import sys
from importlib.util import find_spec

import pytest

import kropcore as kc
import kropdash
from kropdash._views import View

MODULES = [kc, kc.experiments, kc.probes, kc.theory, kc.readable, kc.claims, kropdash, kropdash.plots]
if find_spec("torch"):
    import kropcore.nn

    MODULES.append(kropcore.nn)


def public_callables():
    things = {f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__}
    for name, thing in (things | {"View": View}).items():
        if inspect.isroutine(thing) or (inspect.isclass(thing) and not issubclass(thing, Exception)):
            yield name, thing
        if inspect.isclass(thing):
            for member in vars(thing):
                method = getattr(thing, member, None)
                is_for_users = not member.startswith("_") and not is_hidden(thing, member)
                if is_for_users and inspect.isroutine(method):
                    yield f"{name}.{member}", method


def is_hidden(kind, member):
    texts = (getattr(vars(base).get(member), "__doc__", None) or "" for base in kind.__mro__)
    return any(text.startswith("Not for users") for text in texts)


def entries(doc, *sections):
    """The heading line of each name in those sections."""
    found = {}
    for section in sections:
        body = re.search(rf"^{section}\n-+\n(.*?)(?:\n\n|\Z)", doc, re.M | re.S)
        for line in re.findall(r"^\S.*", body[1] if body else "", re.M):
            found |= dict.fromkeys(line.partition(" : ")[0].lstrip("*").split(", "), line)
    return found


CALLABLES = dict(public_callables())


@pytest.mark.parametrize("name", CALLABLES)
def test_a_docstring_gives_the_parameters_and_the_result(name):
    thing = CALLABLES[name]
    doc = inspect.cleandoc(thing.__doc__)
    assert doc.partition("\n")[0].endswith(".") and not re.search(r"^\{.*\}$", doc, re.M)
    signature = inspect.signature(thing)
    parameters = {key: each for key, each in signature.parameters.items() if key != "self"}
    if parameters.keys() <= entries(doc, "Attributes").keys() and inspect.isclass(thing):
        return  # a record, which users read and do not make
    described = entries(doc, "Parameters")
    assert described.keys() == parameters.keys()
    for key, parameter in parameters.items():
        if " : " in described[key] and parameter.default is not parameter.empty:
            assert re.search("default|optional", described[key]), key
            if type(parameter.default) in (bool, float, str):
                assert described[key].endswith(f"default {parameter.default!r}".replace("'", '"')), key
    if inspect.isroutine(thing) and signature.return_annotation not in (None, "None"):
        assert entries(doc, "Returns", "Yields")


@pytest.mark.parametrize(
    "name", [name for name in CALLABLES if "kropcore" not in name and ">>>" in CALLABLES[name].__doc__]
)
def test_the_dashboards_examples_run(name):
    """pytest collects the engine's by itself."""
    example = doctest.DocTestParser().get_doctest(CALLABLES[name].__doc__, {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_the_docstring_of_settings_lists_every_link_key():
    from kropdash._state import link

    assert entries(kropdash.Settings.__doc__, "Attributes").keys() == {*link.KEYS, "table", "memory_file"}


@pytest.mark.slow
def test_it_imports_without_docstrings():
    code = "import kropdash; kropdash.Settings(); kropdash.plots.rates"
    assert subprocess.run([sys.executable, "-OO", "-c", code]).returncode == 0
