"""Runs a notebook for the site. The repository keeps them without output."""

import os
import tempfile
from importlib.util import find_spec

import click
import nbformat
from nbclient import NotebookClient
from traitlets.config import Config

WITHOUT_TORCH = "This notebook is shown without its output, because PyTorch was not installed when the site was built."


def with_output(path):
    notebook = nbformat.read(path, as_version=4)
    if any("import torch" in cell.source for cell in notebook.cells) and not find_spec("torch"):
        click.echo(f"Not running {path.name}, which needs PyTorch. For its output, install torch into .venv.")
        notebook.cells[0].source += f"\n\n**{WITHOUT_TORCH}**"
        notebook.metadata.setdefault("language_info", {"name": "python", "pygments_lexer": "ipython3"})
        return notebook

    click.echo(f"Running {path.name}.")
    with tempfile.TemporaryDirectory() as folder:
        config = Config()
        if os.name == "posix":  # with sockets in that folder, the kernel needs no open port
            config.KernelManager.transport = "ipc"
            config.KernelManager.ip = os.path.join(folder, "kernel")
        return NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}, config=config).execute()
