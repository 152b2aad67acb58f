"""The `krop` command and what it runs. This file has what it needs before the libraries have loaded."""

import os
import signal


def with_command(arguments: list[str]) -> list[str]:
    """The command line's arguments, starting with `serve` if they name no command."""
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("--help", "-h", "--version")):
        return ["serve", *arguments]
    return arguments


def _exit(*_: object) -> None:
    # The server keeps nothing that must be written, and flushes each line that it prints. An orderly exit would only
    # wait for its computing threads, and tear down pages that are being updated.
    os._exit(0)


def exit_on_signals() -> None:
    """From now on, Ctrl+C and SIGTERM end the process at once, and without a word."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _exit)
