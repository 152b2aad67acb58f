"""Cells that put the folded solutions of a notebook, and some wrong answers, through its checks."""

import re

import nbformat

# For each exercise: wrong answers, written for the notebook after its solutions have run, and what the check must say.
WRONG = {
    "1.1": {"K + 1": "too high", "K - 1": "too low", "2**K": "That is N"},
    "1.2": {
        "trace + new_pair": "still in the trace",
        "trace - kc.bind(keys[1], noisy) + new_pair": "Clean it up",
        "trace": "they read [5, 70, 900]",
        "2 * overwritten": "not just the sum",
        "keys": "its shape is (3, 1024)",
    },
    "1.3": {"2": "turns away 3", "0": "lets in 100"},
    "2.1": {"np.arange(8)": "combine to"},
    "2.2": {"45": "in degrees", "0": "differs"},
    "2.3": {"50": "too low", "1.1 * factor": "too high"},
    "3.1": {"[0.5] * 8": "The goal is"},
    "3.2": {"K - 1": "too low"},
    "3.3": {"capacities[::-1]": "For 3 trials", "[capacities[0]] * 2": "For 300 trials"},
    "4.1": {
        "words": "still shows the capitals",
        "kropdash.WordsView(K=10, M=2, table=table)": "only 2",
        "kropdash.WordsView(K=3, M=5, table=table)": "Raise K",
    },
    "4.2": {
        "[left, words]": "it is [CodebookView, WordsView]",
        "(left, kropdash.CodebookView(left.settings))": "share one Settings",
        "(left, kropdash.CodebookView(K=2))": "same K",
        "(left, kropdash.CodebookView(K=3, thetas=[0.3] * 3))": "same matrix",
    },
    "5.1": {"'sylvester'": "falls further"},
    "5.2": {"noise + 0.1": "too high"},
    "6.1": {
        "v['Home'] * usa": "should give MexicoCity",
        "v.parse('Capital * (Home * Washington + Holiday * MexicoCity)')": "both whole countries",
    },
    "6.2": {"10": "too high", "0": "too low"},
    "6.3": {"scene": "Cat is at 2.5", "usa": "nowhere"},
    "7.1": {"512 * (1000 - 64)": "bias", "count_parameters(ordinary)": "too high"},
    "7.2": {"book": "its shape is (1000, 64)", "kc.codebook_from(-larger_book.matrix())": "other rows"},
    "8.1": {"lambda data, rate: data.M.max()": "too high", "lambda data, rate: None": "NoneType"},
}


def add_attempts(notebook):
    """Append the solutions and the wrong answers. Returns each cell that calls a check, with what it must print."""
    expected = []

    def attempt(source, *words):
        cell = nbformat.v4.new_code_cell(source)
        notebook.cells.append(cell)
        expected.append((cell, words))

    cells = list(notebook.cells)
    for place, cell in enumerate(cells):
        call = re.search(r'^check\("(.*)", \w+\)$', cell.source, re.M)
        if cell.cell_type != "code" or not call:
            continue
        name = call[1]
        expected.append((cell, [f"Exercise {name} is not answered yet."]))
        solution = re.fullmatch(r"<details>\n.*?\n\n```python\n(.*)```.*\n\n</details>", cells[place + 1].source, re.S)
        attempt(solution[1], f"Exercise {name} is right.")
        for answer, words in WRONG[name].items():
            attempt(f'check("{name}", {answer})', f"Exercise {name} is not right yet.", words)
    return expected


def printed(cell):
    return "".join(output.text for output in cell.outputs if output.get("name") == "stdout")
