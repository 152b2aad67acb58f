"""The project's files agree with one another."""

import ast
import graphlib
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from importlib.util import resolve_name
from pathlib import Path

import nbformat
import pytest
import yaml
from nbclient import NotebookClient

import exercises
import forks
import kropcore
from internals import CONTROLS, link

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_and_pip_install_the_same():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    from_pypi = "panel", "bokeh", "holoviews", "param", "chardet"
    expected = {
        f"python{PROJECT['requires-python']}",
        "pip",
        *(each for each in PROJECT["dependencies"] if not each.startswith(from_pypi)),
        *PROJECT["optional-dependencies"]["fast"],
        *(each.replace("pyviz-comms", "pyviz_comms") for each in PROJECT["optional-dependencies"]["notebook"]),
    }
    assert {entry for entry in conda if isinstance(entry, str)} == expected


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_is_stored_clean_and_runs_and_its_solutions_pass(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    if any("import torch" in cell.source for cell in notebook.cells):
        pytest.importorskip("torch")
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    attempts = exercises.add_attempts(notebook)
    assert attempts
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    assert any(output.output_type == "execute_result" for cell in notebook.cells for output in cell.get("outputs", ()))
    for cell, phrases in attempts:
        for phrase in phrases:
            assert phrase in exercises.printed(cell), cell.source


# Each layer may import those before it. A name stands for a module or package.
LAYERS = [
    ["kropcore.errors", "kropcore._version"],
    ["kropcore._checks"],
    ["kropcore._random"],
    ["kropcore._transform"],
    ["kropcore._codebooks"],
    ["kropcore._algebra", "kropcore._formats"],
    ["kropcore._memories", "kropcore.readable"],
    ["kropcore.experiments"],
    ["kropcore.nn", "kropcore.claims", "kropcore.probes", "kropcore.theory"],
    ["kropcore.support"],
    ["kropcore"],
    ["kropdash._private"],
    ["kropdash._notebook", "kropdash._export", "kropdash._phrases"],
    ["kropdash._state", "kropdash._charts"],
    ["kropdash._plots", "kropdash._work"],
    ["kropdash.plots"],
    ["kropdash._widgets"],
    ["kropdash._view_support"],
    ["kropdash._views"],
    ["kropdash._shell", "kropdash._exercises"],
    ["kropdash._commands"],
    ["kropdash.__main__", "kropdash.__init__"],
]
BANNED = {"kropcore": ("panel", "holoviews", "bokeh", "param"), "kropdash._plots": ("panel", "param")}


def place(module):
    found = ((rank, name) for rank, names in enumerate(LAYERS) for name in names if f"{module}.".startswith(f"{name}."))
    return next(found, (-1, module.split(".")[0]))


def imports(path, module):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            yield from (f"{base}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", [ROOT / "kropcore", ROOT / "dashboard/kropdash"], ids=lambda path: path.name)
def test_imports_go_one_way(package):
    for path in package.rglob("*.py"):
        module = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        rank, layer = place(module)
        assert rank >= 0, f"{module} is in no layer"
        for imported in imports(path, module):
            other_rank, other = place(imported)
            assert other == layer or other_rank < rank, f"{module} imports {imported}"
            assert not (package.name == "kropdash" and re.match(r"kropcore\.(.*\.)?_", imported)), imported
            assert not other.startswith(BANNED.get(layer) or BANNED.get(package.name, ())), (
                f"{module} imports {imported}"
            )


@pytest.mark.parametrize("package", [ROOT / "kropcore", ROOT / "dashboard/kropdash"], ids=lambda path: path.name)
def test_no_modules_import_each_other_in_a_circle(package):
    paths = {".".join(path.relative_to(package.parent).with_suffix("").parts): path for path in package.rglob("*.py")}
    graph = {}
    for module, path in paths.items():
        names = set(imports(path, module))
        graph[module] = (names | {name.rpartition(".")[0] for name in names}) & paths.keys()
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(paths)


@pytest.mark.slow
@pytest.mark.parametrize("path", [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))], ids=lambda path: path.name)
def test_the_manual_runs_and_its_links_lead_somewhere(path, tmp_path):
    text = path.read_text("utf-8")
    for target in re.findall(r"\]\((?!http|\?)([^)#]+)", re.sub(r"`[^`\n]+`", "", text)):
        assert (path.parent / target).exists()
    if blocks := re.findall(r"```python\n(.*?)```", text, re.S):
        if "import torch" in "".join(blocks):
            pytest.importorskip("torch")
        (tmp_path / "example.py").write_text("\n".join(blocks), "utf-8")
        printed = forks.output_of("example.py", cwd=tmp_path)
        for shown in re.findall(r"```text\n(.*?)```", text, re.S):
            assert shown in printed


def test_the_manual_names_every_link_key():
    manual = (ROOT / "docs/reference/dashboard.md").read_text("utf-8")
    assert [key for key in (*link.KEYS, *CONTROLS) if f"`{key}`" not in manual] == []


def test_the_manuals_menu_has_every_page():
    listed = set(re.findall(r"\]\(([\w/-]+\.md)\)", (ROOT / "docs/index.md").read_text("utf-8")))
    assert listed | {"index.md"} == {path.relative_to(ROOT / "docs").as_posix() for path in ROOT.glob("docs/**/*.md")}


def test_the_manuals_pictures_are_used_and_small():
    text = "".join(path.read_text("utf-8") for path in ROOT.glob("docs/**/*.md"))
    pictures = [path for path in ROOT.glob("docs/pictures/*") if path.suffix in (".png", ".svg")]
    assert {path.name for path in pictures} == set(re.findall(r"pictures/([\w-]+\.(?:png|svg))", text))
    assert sum(path.stat().st_size for path in pictures) < 2e6


def test_the_engine_imports_neither_torch_nor_panel():
    code = "import sys, kropcore; sys.exit(bool({'torch', 'panel'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_one_version():
    assert kropcore.__version__ == metadata.version("krop")
