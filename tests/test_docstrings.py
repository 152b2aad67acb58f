"""`help` or an editor's hover is enough to use any public name, and what docstrings repeat is the same everywhere."""

import doctest
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from functools import cached_property
from importlib.util import find_spec

import param
import pytest

import editors
import kropcore as kc
import kropdash
from internals import Choice, View, link
from kropcore.experiments._setup import OPTIONS, options_of

MODULES = [kc, kc.experiments, kc.probes, kc.theory, kc.readable, kc.claims, kropdash, kropdash.plots]
if find_spec("torch"):
    import kropcore.nn

    MODULES.append(kropcore.nn)

PUBLIC = {f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__}
PUBLIC["kropdash._views.View"] = View
DECORATED = property | cached_property | classmethod | staticmethod
EXPERIMENTS = [name.removeprefix("stream_") for name in kc.experiments.__all__ if name.startswith("stream_")]


def public_callables():
    for name, thing in PUBLIC.items():
        if inspect.isroutine(thing) or (inspect.isclass(thing) and not issubclass(thing, Exception)):
            yield name, thing
        if inspect.isclass(thing):
            for member in sorted(
                {each for base in thing.__mro__ if base.__name__ == "ShowsAView" for each in vars(base)}
                | {*vars(thing)}
            ):
                method = getattr(thing, member, None)
                if not member.startswith("_") and inspect.isroutine(method):
                    yield f"{name}.{member}", method


def entries(doc, *sections):
    """The heading line of each name in those sections."""
    found = {}
    for section in sections:
        body = re.search(rf"^{section}\n-+\n(.*?)(?:\n\n|\Z)", doc, re.M | re.S)
        for line in re.findall(r"^\S.*", body[1] if body else "", re.M):
            found |= dict.fromkeys(line.partition(" : ")[0].lstrip("*").split(", "), line)
    return found


CALLABLES = dict(public_callables())


@pytest.mark.parametrize("name", [name for name in CALLABLES if "experiments.stream_" not in name])
def test_a_docstring_gives_the_parameters_and_the_result(name):
    thing = CALLABLES[name]
    doc = inspect.cleandoc(thing.__doc__)
    assert doc.partition("\n")[0].endswith(".") and not re.search(r"^\{.*\}$", doc, re.M)
    signature = inspect.signature(thing)
    parameters = {key: each for key, each in signature.parameters.items() if key != "self"}
    if parameters.keys() <= entries(doc, "Attributes").keys() and inspect.isclass(thing):
        return  # a record, which users read and do not make
    if inspect.isclass(thing) and issubclass(thing, View) and "Parameters\n" not in doc:  # they share a constructor
        assert all(f"`{key}`" in doc for key in parameters)
        return
    described = entries(doc, "Parameters")
    assert described.keys() == parameters.keys()
    for key, parameter in parameters.items():
        if " : " in described[key] and parameter.default is not parameter.empty:
            assert re.search("default|optional", described[key]) or (key == "M" and "N" in described), key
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


def descriptions(thing, section):
    """The text under each name in that section, on one line."""
    body = re.search(rf"^{section}\n-+\n(.*?)(?:\n\n|\Z)", inspect.getdoc(thing), re.M | re.S)[1]
    return {name: " ".join(text.split()) for name, text in re.findall(r"^(\S+) : .*((?:\n .*)+)", body, re.M)}


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_a_stream_has_the_parameters_of_its_experiment_and_points_to_it(name):
    experiment, stream = getattr(kc.experiments, name), getattr(kc.experiments, f"stream_{name}")
    parameters = list(inspect.signature(experiment).parameters.values())
    assert list(inspect.signature(stream).parameters.values()) == parameters
    assert f"`kc.experiments.{name}`" in stream.__doc__


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_an_experiment_describes_its_options_as_setup_does(name):
    experiment = getattr(kc.experiments, name)
    described = descriptions(experiment, "Parameters")
    headings = entries(inspect.getdoc(experiment), "Parameters")
    if name in ("capacity", "mutable"):
        assert headings.keys() & OPTIONS.keys() == options_of(name).keys()
    for key in described.keys() & OPTIONS.keys():
        assert described[key] == OPTIONS[key].help
        assert ", ".join(map(json.dumps, OPTIONS[key].choices)) in headings[key]


def test_the_experiments_describe_a_parameter_in_the_same_words():
    own_meanings = {
        "timing": {"K", "M", "seed", "codebook"},
        "angle_sweep": {"angle"},
        "overwrite_phases": {"step"},
        "lifetime": {"steps"},
    }
    first = {}
    for name in EXPERIMENTS:
        for key, text in descriptions(getattr(kc.experiments, name), "Parameters").items():
            if key not in own_meanings.get(name, ()):
                assert first.setdefault(key, text) == text, (name, key)


def allowed_values(parameter):
    if isinstance(parameter, Choice):
        return "str"
    if isinstance(parameter, param.Selector):
        return "{" + ", ".join(map(json.dumps, parameter.objects)) + "}"
    kind = {param.Number: "float"}.get(type(parameter), type(parameter.default).__name__)
    kind = "int" if isinstance(parameter, param.Integer) else kind
    low, high = parameter.bounds if isinstance(parameter, param.Number) else (None, None)
    return kind if high is None else f"{kind} from {low:.0f} to {high:.0f}"


def test_the_docstring_of_settings_lists_every_link_key_as_it_is_defined():
    described = descriptions(kropdash.Settings, "Attributes")
    headings = entries(inspect.getdoc(kropdash.Settings), "Attributes")
    assert described.keys() == {*link.KEYS, *OPTIONS, "table", "memory_file"}
    for name, text in described.items():
        parameter = kropdash.Settings.param[name]
        is_empty = parameter.default in (None, "", b"", (), [])
        default = "" if is_empty else f", default {json.dumps(parameter.default)}"
        assert headings[name] == f"{name} : {allowed_values(parameter)}{default}"
        assert text == parameter.doc


def public_members():
    """The methods and properties that a public class has from krop, whether its own or inherited."""
    for name, kind in PUBLIC.items():
        for base in kind.__mro__ if inspect.isclass(kind) else ():
            for member, value in vars(base).items() if base.__module__.startswith("krop") else ():
                if not member.startswith("_") and (inspect.isfunction(value) or isinstance(value, DECORATED)):
                    yield f"{name}().{member}", getattr(kind, member)


def faults(shown, thing, editor):
    """Neither editor shows the fields of a named tuple as parameters. Users read those, and do not make them.

    Of a stream, Jedi shows only the docstring, which names its experiment. Pyright goes on with that one's docstring.
    """
    is_a_stream = getattr(thing, "__name__", "").startswith("stream_") and thing.__module__.startswith("kropcore.exp")
    if is_a_stream:
        shown = shown._replace(docstring=shown.docstring.partition("\n")[0])
    if not shown.files or not all(re.search(r"krop(core|dash)[/\\]", file) for file in shown.files):
        yield f"its definition is in {shown.files}"
    has_docstring = callable(thing) or inspect.ismodule(thing) or isinstance(thing, DECORATED)
    if not shown.docstring:
        yield "it has no docstring"
    elif has_docstring and not "".join(shown.docstring.split()).endswith("".join(inspect.getdoc(thing).split())):
        yield f"its docstring is {shown.docstring!r}"
    if is_a_stream and editor is editors.jedi_editor:
        return
    if inspect.isroutine(thing) or (inspect.isclass(thing) and not issubclass(thing, Exception | tuple)):
        parameters = inspect.signature(thing).parameters.values()
        named = [each.name for each in parameters if each.kind is not each.VAR_KEYWORD and each.name != "self"]
        seen = [name for name in shown.parameters if name != "self"]
        if seen[: len(named)] != named:  # Jedi goes on with the keywords that `**options` are passed to
            yield f"its parameters are {seen}"


@pytest.mark.slow
@pytest.mark.versions
@pytest.mark.parametrize("editor", [editors.jedi_editor, editors.pyright_editor])
def test_an_editor_shows_every_public_name(editor, tmp_path):
    if editor is editors.pyright_editor and not shutil.which("node"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Pyright needs Node.js.")
    things = PUBLIC | dict(public_members())
    shown = dict(zip(things, editor(tmp_path, list(things)), strict=True))
    found = [f"{name}: {fault}" for name, thing in things.items() for fault in faults(shown[name], thing, editor)]
    assert not found, "\n".join(found)


@pytest.mark.slow
def test_it_imports_without_docstrings():
    code = "import kropdash; kropdash.Settings(); kropdash.plots.rates"
    assert subprocess.run([sys.executable, "-OO", "-c", code]).returncode == 0
