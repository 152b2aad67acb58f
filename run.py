"""Set up a private environment in .venv, then run krop, its tests or the build of its manual in it.

python run.py [arguments of krop]
python run.py test [arguments of pytest]
python run.py docs [--out DIR]

Every Python back to 2.7 must be able to parse this file, to be told that it is too old. So its types are comments.
"""

import sys

if sys.version_info < (3, 11):
    sys.exit("krop needs Python 3.11 or newer; this is " + sys.version.split()[0] + ".")

import hashlib
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The newest Numba has no wheels for some machines, such as Intel Macs, and building it takes a compiler and LLVM.
PIP_INSTALL = ["-m", "pip", "install", "--quiet", "--prefer-binary", "--only-binary", "numba,llvmlite", "--editable"]
WITHOUT_NUMBA = {".[fast]": ".", ".[fast,docs]": ".[docs]"}
WITHOUT_FAST = (
    "Numba could not be installed, so krop runs without it: the results are the same, but they come more slowly. "
    "To try again, delete the folder .venv."
)


def pip_install(target):
    # type: (str) -> bool
    return subprocess.call([str(PYTHON)] + PIP_INSTALL + [target], cwd=ROOT) == 0


def install(target):
    # type: (str) -> None
    """Install `target`, unless that was done for this folder and this pyproject.toml."""
    digest = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes() + target.encode())
    stamp = VENV / ("installed-" + digest.hexdigest()[:16])
    if stamp.exists() and PYTHON.exists():
        return
    print("Installing into .venv; this takes a minute or two, once.")
    sys.stdout.flush()
    has_pip = PYTHON.exists() and PYTHON.with_name("pip" + PYTHON.suffix).exists()
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit("Could not create .venv. On Debian or Ubuntu, run: sudo apt install python3-venv")
    if not pip_install(target):
        if target not in WITHOUT_NUMBA or not pip_install(WITHOUT_NUMBA[target]):
            sys.exit("The installation failed; pip's message is above. Run the same command to try again.")
        print(WITHOUT_FAST)
        sys.stdout.flush()
    stamp.touch()


def main(arguments):
    # type: (list[str]) -> None
    if arguments[:1] == ["test"]:
        install(".[test]")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", "-n", "auto", "--dist", "worksteal"] + arguments[1:]
    elif arguments[:1] == ["docs"]:
        install(".[fast,docs]")
        command = [str(PYTHON), str(ROOT / "docs/site/build.py")] + arguments[1:]
    else:
        install(".[fast]")
        command = [str(PYTHON), "-m", "kropdash"] + arguments
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:  # on Windows, Ctrl+C reaches this script as well as krop
        sys.exit(130)
