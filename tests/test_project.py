"""The project's files agree with one another."""

import tomllib
from pathlib import Path

import yaml

import kropcore

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_conda_and_pip_install_the_same():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    expected = {f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"]}
    assert {entry for entry in conda if isinstance(entry, str)} == expected


def test_one_version():
    assert kropcore.__version__ == PROJECT["version"]
