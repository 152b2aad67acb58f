"""What Jedi and Pyright show of a name. Neither runs the code: they read the krop that this Python has installed."""

import json
import os
import re
import subprocess
import sys
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import NamedTuple

import jedi

IMPORTS = "import kropcore, kropcore.nn, kropdash, kropdash._views\n"


class Shown(NamedTuple):
    files: list[str]
    """Where "go to definition" leads."""
    parameters: list[str]
    docstring: str


def source(names):
    """One file that calls each name on a line of its own, so that an editor reads the libraries only once."""
    return IMPORTS + "".join(f"{name}()\n" for name in names)


def jedi_editor(folder, names):
    """Jedi gives up after 300 inferences in one file."""
    for start in range(0, len(names), 120):
        yield from _jedi_shows(folder, names[start : start + 120])


def _jedi_shows(folder, names):
    script = jedi.Script(source(names), project=jedi.Project(folder), environment=jedi.InterpreterEnvironment())
    for line, name in enumerate(names, 2):
        definitions = script.goto(line, len(name), follow_imports=True)
        signatures = script.get_signatures(line, len(name) + 1)
        parameters = [each.name for signature in signatures[:1] for each in signature.params]
        docstring = "".join(each.docstring(raw=True) for each in script.help(line, len(name)))
        yield Shown([str(each.module_path) for each in definitions], parameters, docstring)


class LanguageServer:
    def __init__(self, process):
        self._process = process
        self._numbers = count(1)

    def tell(self, **message):
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._process.stdin.flush()

    def ask(self, method, **params):
        number = next(self._numbers)
        self.tell(id=number, method=method, params=params)
        while True:
            length = int(self._process.stdout.readline().removeprefix(b"Content-Length:"))
            self._process.stdout.readline()
            message = json.loads(self._process.stdout.read(length))
            if "method" not in message and message["id"] == number:
                return message["result"]


def pyright_editor(folder, names):
    # It takes its packages from the first Python on the path.
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    program = Path(find_spec("pyright").origin).parent / "dist" / "langserver.index.js"
    command = ["node", program, "--stdio"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as process:
        server = LanguageServer(process)
        server.ask("initialize", workspaceFolders=[{"uri": folder.as_uri(), "name": "use"}], capabilities={})
        server.tell(method="initialized", params={})
        file = {"uri": (folder / "use.py").as_uri()}
        text = {"version": 0, "text": source(names)}
        server.tell(method="textDocument/didOpen", params={"textDocument": file | text})

        def ask(what, line, column):
            return server.ask(f"textDocument/{what}", textDocument=file, position={"line": line, "character": column})

        try:
            for line, name in enumerate(names, 1):
                definitions = ask("definition", line, len(name) - 1) or []
                hover = ask("hover", line, len(name) - 1)
                signatures = ask("signatureHelp", line, len(name) + 1)
                labels = [each["label"] for each in signatures["signatures"][0]["parameters"]] if signatures else []
                parameters = re.findall(r"^\**(\w+)", "\n".join(labels), re.M)
                docstring = hover["contents"]["value"].partition("\n\n")[2] if hover else ""
                yield Shown([each["uri"] for each in definitions], parameters, docstring)
        finally:
            process.kill()
