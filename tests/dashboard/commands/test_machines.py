"""What ordinary machines do to a program: old Pythons, locked files, narrow code pages, stray files."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import kropcore as kc
from kropdash._commands import reproduce
from kropdash._commands.main import main

RUN = Path(__file__).parents[3] / "run.py"


def test_an_old_python_is_told_which_one_is_needed():
    nodes = list(ast.walk(ast.parse(RUN.read_text())))
    assert not [node for node in nodes if isinstance(node, ast.JoinedStr | ast.NamedExpr | ast.Starred | ast.AnnAssign)]
    assert not [node for node in nodes if getattr(node, "annotation", None) or getattr(node, "returns", None)]
    code = f"import runpy, sys; sys.version_info = (3, 8, 0); runpy.run_path({str(RUN)!r})"
    assert "needs Python 3.11" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr


@pytest.mark.slow
def test_reproduce_keeps_its_results_when_a_csv_is_open_in_excel(tmp_path, lock, monkeypatch):
    monkeypatch.setattr(reproduce, "QUICK", reproduce.Grids(4, 2, 8, 2, 3, (4,), 1))
    (tmp_path / "capacity.csv").write_text("earlier")
    lock(tmp_path / "capacity.csv")
    result = CliRunner().invoke(main, ["reproduce", "--quick", "--out", tmp_path])
    assert result.exit_code == 0, result.output
    assert "this run's is capacity-2.csv" in result.output
    assert "capacity-2.csv" in (tmp_path / "report.html").read_text("utf-8")
    assert len(pd.read_csv(tmp_path / "capacity-2.csv"))
    assert (tmp_path / "capacity.csv").read_text() == "earlier"


def test_a_locked_table_or_memory_names_the_likely_cause(tmp_path, lock):
    (path := tmp_path / "mine").write_text("a,b")
    lock(path)
    for action in (kc.read_pairs, kc.Memory(kc.codebook(K=3)).save):
        with pytest.raises(PermissionError, match=r"open in another program.*mine"):
            action(path)
    assert list(tmp_path.iterdir()) == [path]


def test_output_that_the_code_page_cannot_spell(tmp_path):
    command = [sys.executable, "-m", "kropdash", "sweep", "capacity", "-K", "4", "-M", "2", "--out", tmp_path / "θ"]
    done = subprocess.run(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True)
    assert (done.returncode, done.stdout.startswith(b"30 rows")) == (0, True), done.stderr
