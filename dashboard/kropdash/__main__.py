"""Where `krop` starts. It imports little, so that Ctrl+C is quiet while the libraries load."""

import sys

from ._commands import exit_on_signals, with_command

_INTERRUPTED = 130


def main() -> None:
    if with_command(sys.argv[1:])[0] == "serve":
        exit_on_signals()
    try:
        from ._commands.main import main as command
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    command(prog_name="krop")


if __name__ == "__main__":
    main()
