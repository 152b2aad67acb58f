"""What ordinary machines do to a program: old Pythons, locked files, narrow code pages, stray files."""

import ast
import os
import runpy
import shlex
import socket
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from click.testing import CliRunner

import kropcore as kc
from internals import addresses, main, reproduce

RUN = Path(__file__).parents[3] / "run.py"


def test_an_old_python_is_told_which_one_is_needed():
    nodes = list(ast.walk(ast.parse(RUN.read_text())))
    assert not [node for node in nodes if isinstance(node, ast.JoinedStr | ast.NamedExpr | ast.Starred | ast.AnnAssign)]
    assert not [node for node in nodes if getattr(node, "annotation", None) or getattr(node, "returns", None)]
    code = f"import runpy, sys; sys.version_info = (3, 8, 0); runpy.run_path({str(RUN)!r})"
    assert "needs Python 3.11" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr


@pytest.mark.parametrize("failing", [[], [".[fast]"], [".[fast]", "."]])
def test_run_carries_on_without_numba_and_says_so(failing, tmp_path, monkeypatch, capsys):
    for name in ("run.py", "pyproject.toml"):
        (tmp_path / name).write_bytes(RUN.with_name(name).read_bytes())
    (tmp_path / ".venv").mkdir()
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: commands.append(command) or command[-1] in failing)
    install = runpy.run_path(str(tmp_path / "run.py"))["install"]
    if "." in failing:
        with pytest.raises(SystemExit, match="installation failed"):
            install(".[fast]")
    else:
        install(".[fast]")
    assert ("runs without it" in capsys.readouterr().out) == (failing == [".[fast]"])
    assert any((tmp_path / ".venv").iterdir()) == ("." not in failing)
    assert all("--prefer-binary" in command for command in commands[1:])


@pytest.mark.parametrize(
    "names, default, first",
    [
        (["Ethernet 2", "VMware Network Adapter VMnet8", "Wi-Fi"], "Wi-Fi", "Wi-Fi"),
        (["bridge100", "en0", "en7"], "en7", "en7"),
        (["OpenVPN Wintun", "Ethernet 2", "Wi-Fi"], "OpenVPN Wintun", "Wi-Fi"),
        (["utun4", "bridge100", "en0"], "utun4", "en0"),
        (["vEthernet (WSL)", "Ethernet 2", "WLAN"], None, "WLAN"),
        (["docker0", "eth0"], None, "eth0"),
    ],
)
def test_the_address_to_hand_out_is_on_the_class_network(names, default, first, monkeypatch):
    own = {name: f"10.0.{place}.5" for place, name in enumerate(names)}
    entries = {name: [SimpleNamespace(family=socket.AF_INET, address=address)] for name, address in own.items()}
    monkeypatch.setattr("psutil.net_if_addrs", lambda: entries)
    monkeypatch.setattr("psutil.net_if_stats", lambda: dict.fromkeys(names, SimpleNamespace(isup=True)))
    monkeypatch.setattr(addresses, "_default_route_address", lambda: own.get(default))
    found = addresses.network_addresses()
    assert (found[0], sorted(found)) == (own[first], sorted(own.values()))


@pytest.mark.skipif(os.name == "nt", reason="it reads the hint as a POSIX shell does")
@pytest.mark.parametrize("is_on_the_path", [True, False])
def test_the_lessons_hint_can_be_pasted_into_a_shell(tmp_path, monkeypatch, is_on_the_path):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts") if is_on_the_path else str(tmp_path))
    command = ["krop"] if is_on_the_path else [sys.executable, "-m", "kropdash"]
    folder = tmp_path / "Ann's tour $1"
    hint = CliRunner().invoke(main, ["lessons", str(folder)]).output.splitlines()[-1]
    assert shlex.split(hint) == [*command, "--lessons", str(folder)]


@pytest.mark.slow
def test_reproduce_keeps_its_results_when_a_csv_is_open_in_excel(tmp_path, lock, monkeypatch):
    monkeypatch.setattr(reproduce, "QUICK", reproduce.PaperGrids(4, 2, 8, 2, 3, (4,), 1))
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
