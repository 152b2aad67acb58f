"""One program gives one answer from a script, a wheel, a thread pool and a notebook, or else it warns."""

import importlib
import math
import runpy
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import nbclient
import nbformat
import numpy as np
import pytest
from numpy.testing import assert_allclose

import kropcore as kc

pytestmark = pytest.mark.filterwarnings("error::kropcore.AlgebraWarning")
SETUP = """
import kropcore as kc
v = kc.Vocabulary(kc.codebook("golay", 10))
v.add("a", "b")
v.add_roles("R", "S")
record, role = kc.bundle([v["R"] * v["a"], v["S"] * v["b"]]), kc.normalize(v["R"])
"""
PROGRAM = """
def decided(record, role, symbol):
    return [record * ~symbol, record * ~role, -(record / 2) * (-3 * ~role), (record + 0) * ~role]

def product(a, b):
    return a * b

def equal(a, b):
    return a == b

def square(a):
    return a ** 2
"""
CHECK = """
assert v.cleanup(decided(record, role, v["R"]) + [product(record, kc.inverse(role))]) == ["a"] * 5
assert equal(record, record.copy()) is True
"""
INSIDE_A_FUNCTION = "def other():\n    import kropcore\n"


@pytest.fixture(scope="module")
def given():
    names = {}
    exec(SETUP, names)  # noqa: S102
    return names["v"], names["record"], names["role"]


@pytest.fixture
def load(monkeypatch):
    """Import a module from a folder, and forget it afterwards."""
    before = dict(sys.modules)

    def load(folder, name):
        monkeypatch.syspath_prepend(folder)
        sys.modules.pop(name, None)
        return importlib.import_module(name)

    yield load
    for name in ("chunk", "mine", "mine.lazy", "xarray", "sklearn", "matplotlib"):
        sys.modules.pop(name, None)
        sys.modules.update({name: before[name]} if name in before else {})


def install(folder, target, files):
    wheel = folder / "mine-1-py3-none-any.whl"
    files = files | {
        "mine-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: mine\nVersion: 1\n",
        "mine-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
        archive.writestr("mine-1.dist-info/RECORD", "".join(f"{name},,\n" for name in files))
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--target", folder / target, wheel]
    subprocess.run(command, check=True)
    return folder / target


def assert_binds_in_silence(module, given):
    v, record, role = given
    answers = [*module.decided(record, role, v["R"]), module.product(record, kc.inverse(role))]
    assert v.cleanup(answers) == ["a"] * 5 and module.equal(record, record.copy()) is True


def test_a_script(tmp_path):
    (tmp_path / "script.py").write_text(SETUP + PROGRAM + CHECK)
    assert "record" in runpy.run_path(str(tmp_path / "script.py"), run_name="__main__")


def test_a_file_that_is_named_like_one_of_pythons(tmp_path, load, given):
    (tmp_path / "chunk.py").write_text(PROGRAM)
    assert_binds_in_silence(load(tmp_path, "chunk"), given)


def test_a_thread_pool(given):
    v, record, role = given
    with ThreadPoolExecutor() as pool:
        answers = pool.map(math.prod, [(record, ~v["R"]), (record, ~role), (record, kc.inverse(role))])
        assert v.cleanup(answers) == ["a"] * 3


@pytest.mark.slow
def test_a_notebook():
    strict = "import warnings\nwarnings.simplefilter('error', kc.AlgebraWarning)"
    cells = [nbformat.v4.new_code_cell(source) for source in (SETUP, strict, PROGRAM, CHECK, "print('checked')")]
    notebook = nbclient.execute(nbformat.v4.new_notebook(cells=cells))
    assert notebook.cells[-1].outputs[0].text == "checked\n"


@pytest.mark.slow
@pytest.mark.parametrize("target", ["site-packages", "vendor"])
def test_a_wheel(target, tmp_path, load, given):
    v, record, role = given
    libraries = ("xarray", "sklearn", "matplotlib")  # stand-ins, since only the package's name counts
    files = {f"{name}/__init__.py": PROGRAM for name in ("mine", *libraries)}
    folder = install(tmp_path, target, files | {"mine/lazy.py": PROGRAM + INSIDE_A_FUNCTION})
    entrywise = np.array(record) * np.array(role)

    for name in ("mine", *libraries):
        assert v.cleanup(load(folder, name).decided(record, role, v["R"])[:3]) == ["a"] * 3
    for name in libraries:
        assert_allclose(load(folder, name).product(record, role), entrywise)
    assert_binds_in_silence(load(folder, "mine.lazy"), given)

    mine = load(folder, "mine")
    assert v.cleanup(mine.decided(record, role, v["R"])) == ["a"] * 4
    for call in (lambda: mine.equal(record, role), lambda: mine.square(role), lambda: mine.product(record, role)):
        with pytest.warns(kc.AlgebraWarning, match=r"kc\.(bind|power).*np\.asarray") as warned:
            answer = call()
        assert warned[0].filename == mine.__file__ and "does not import krop" in str(warned[0].message)
    assert_allclose(answer, entrywise if target == "site-packages" else kc.bind(record, role))
