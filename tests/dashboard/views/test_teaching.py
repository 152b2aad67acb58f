import base64
import io
import json
import re
import runpy
from pathlib import Path

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from threadpoolctl import threadpool_limits

import kropcore as kc
import kropdash
from internals import VIEW_CLASSES, Refusal, link
from kropdash import _export
from screens import FEW, shown, warnings

SMALL = {"K": 5, "M": 4, "trials": 2, "steps": 2, "thetas": [0.4, 2.0], "seed": 3}
STATES = [
    *({"view": view} | SMALL for view in VIEW_CLASSES),
    {"view": "codebook", "K": 12, "zoom": (5, 900, 7, 30), "codebook": "binary", "seed": 2},
    {"view": "words", "M": 40, "noise": 0.5, "edits": [("Peru", "'\"\\\n"), ("Japan", None), ("nobody", None)]},
    {"view": "words", "M": 60, "read": "joint", "weights": "tapered", "round": 2, "edits": [("Peru", "x")]},
    {"view": "capacity", "read": "joint", "binding": "map", "pin": "uniform", "K": 4, "trials": 1},
    {"view": "capacity", "K": 8, "M": 64, "seed": 2},
    {"view": "mutable", "K": 6, "M": 3, "read": "joint", "pinned": "krop,single,0.4", "trials": 3, "steps": 2},
    {"view": "steps", "stage": "cleanup", "row": 5},
    *({"view": "tour", "page": page} for page in range(2, 14)),
    *({"view": "tour", "page": page, "beat": beat} for page, beat in ((4, 2), (7, 2), (7, 3), (8, 2))),
    {"view": "words", "ask": "Atlantis"},
    {"view": "capacity", "K": 4, "M": 3, "read": "joint", "weights": "matched", "noise": 0.1, "bits": 4, "trials": 1},
    {"view": "sizing", "M": 3, "codebook": "sylvester", "bits": 2, "trials": 1},
    {"view": "words", "M": 50, "among": "words"},
]


@pytest.mark.parametrize("state", STATES, ids=lambda state: state["view"])
@pytest.mark.slow
def test_copy_as_python_reproduces_the_data(state, tmp_path):
    dashboard = kropdash.Dashboard(**state, grids=FEW)
    data = dashboard.view.wait(120).data
    (tmp_path / "copied.py").write_text(dashboard.view.code, "utf-8")
    dashboard.close()
    with threadpool_limits(1):  # on a busy machine, BLAS's threads wait for one another
        made = runpy.run_path(str(tmp_path / "copied.py"))
    again = made["data"]
    assert any(len(layer) for layer in made["plot"])
    assert len(data)
    assert_frame_equal(*(table.drop(columns="seconds", errors="ignore") for table in (again, data)), check_like=True)


def test_hide_removes_controls_and_views():
    dashboard = kropdash.Dashboard(view="timing", hide="K,timing,codebook,steps-view")
    html, ui = shown(dashboard)
    offered = set(re.findall(r'value="(\w+)"[^>]*data-act="view"', html))
    assert offered == {"overview", "tour", "codebook", "angles", "capacity", "mutable", "words"}
    assert {"K", "codebook", "schedule"} & set(ui.actions) == {"schedule"}
    assert isinstance(dashboard.view, kropdash.CodebookView)
    dashboard.close()


def upload(view, content):
    shown(view)[1].actions["upload"]({"name": "t.csv", "base64": base64.b64encode(content).decode()})
    return view.wait(60)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (bytes(range(256)), "could not be used"),
        (b"a,b\n" * 2**20, "larger than 2 MiB"),
        (b"k,v\na,\n,2", "Line 2"),
        (b'{"format": "krop-memory", "ver', "truncated"),
        (kc.Memory(kc.codebook("krop", 16)).to_bytes(), "N = 65,536"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_upload_loses_nothing(content, message):
    view = kropdash.WordsView(edits=[("mine", "kept")])
    before = view.wait(60).data
    try:
        said = warnings(upload(view, content))
    except Refusal as refusal:
        said = str(refusal)
    assert message in said
    assert_frame_equal(view.data, before)
    view.close()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_words_opens_a_memory_that_an_editor_has_saved_again(encoding):
    memory = kc.Memory(kc.codebook("golay", 8))
    memory["thé"] = "tea"
    pretty = json.dumps(json.loads(memory.to_bytes()), indent=4).replace("\n", "\r\n")
    view = upload(kropdash.WordsView(), pretty.encode(encoding))
    assert view.data[["key", "read"]].to_numpy().tolist() == [["thé", "tea"]]
    view.close()


def test_words_reports_a_full_vocabulary():
    view = kropdash.WordsView(K=3, M=12, edits=[("France", "Lima")]).wait(60)
    assert len(view.data) == 8
    assert "no row left" in warnings(view)
    view.close()


def test_a_download_keeps_formulas_as_text():
    table = pd.DataFrame({"word": ["=cmd()", "+1", "@x", "-2", "é"], "score": [-1.0] * 5})
    again = pd.read_csv(io.BytesIO(_export.to_csv(table)))
    assert again.word.tolist() == ["'=cmd()", "'+1", "'@x", "'-2", "é"]
    assert again.score.tolist() == [-1] * 5


def test_the_links_in_the_docs_are_good():
    text = "".join(path.read_text("utf-8") for path in Path(__file__).parents[3].glob("docs/**/*.md"))
    queries = re.findall(r"localhost:5006/\?([^)\s`]+)", text)
    assert len(queries) > 10
    assert [note for query in queries for note in link.decode(query)[1]] == []


@pytest.mark.parametrize("first", ["", "Word\tMeaning\n"])
def test_a_pasted_list_keeps_its_first_pair_and_its_good_rows(first):
    view = kropdash.WordsView()
    shown(view)[1].actions["paste"]({"text": f"{first}chat\tcat\nchien\t\nloup\twolf\nchat\tpuss\nours\tbear"})
    assert view.wait(60).data.stored.tolist() == ["cat", "wolf", "bear"]
    assert re.search("2 rows left out.*'chien'.*repeats the key 'chat'", warnings(view))
    view.close()


@pytest.mark.parametrize(
    "content",
    [
        b"a;b;c\n1;2;3\n4;5;6",
        b"one\ntwo",
        b"k,v",
        "k,v\nüber,1".encode("cp850"),
        "k,v\na,é".encode("cp1252"),
        b"a - 1\nb - 2\nc - 3",
        b"k,v\na,1\nb,2\nc,3,4",
        b"a,b;c\nd,e;f\ng,h;i",
    ],
)
def test_advice_names_the_pages_own_menus(content):
    view = upload(kropdash.WordsView(), content)
    menus = re.findall(r"(Keys|Header|Separator|Encoding)(?: and Values)? menu", warnings(view))
    assert menus
    assert all(f"<span>{menu}</span><select" in shown(view)[0] for menu in menus)
    assert not re.search(r"\w=", warnings(view))
    view.close()


def test_advice_leaves_a_users_own_text_alone():
    view = upload(kropdash.WordsView(), b"k,v\na,1\nb,2\ncolumns=,header=False,3")
    assert "('columns=', 'header=False', '3'); set the Keys and Values menus" in warnings(view)
    view.close()


@pytest.mark.parametrize("read", ["single", "joint", "checked"])
@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parents[2].glob("data/memory-v[34]-*")), ids=lambda path: path.stem
)
def test_words_opens_a_memory_of_any_N_and_any_keys(path, read):
    memory = kc.Memory.load(path)
    memory.read_method = read
    view = upload(kropdash.WordsView(), memory.to_bytes())
    assert view.data.drop_duplicates("key", keep="last")["read"].tolist() == ["Paris", "Lima", "007"]
    assert f"One vector of {memory.book.N} numbers" in view.summary
    assert "path" in view.plots
    view.close()
