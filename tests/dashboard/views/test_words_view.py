"""Words claims only what it knows, and loses nothing."""

import base64
import io
import re
import runpy

import pytest
from numpy.testing import assert_allclose

import kropcore as kc
import kropdash
from headless import Tab

TWELVE = "word,meaning\n" + "".join(f"k{i},v{i}\n" for i in range(12))


def upload(tab, content, name="t.csv"):
    tab.act("upload", {"name": name, "base64": base64.b64encode(content).decode()})


def form(tab, button, key, value=""):
    return tab.act("pair", {"key": key, "value": value, "button": button})


def pairs(tab):
    return dict(zip(tab.view.data.key, tab.view.data.stored, strict=True))


@pytest.fixture
def tab():
    tab = Tab("view=words")
    upload(tab, TWELVE.encode())
    form(tab, "Store", "mine", "edited")
    yield tab
    tab.close()


def test_reading_the_table_in_another_way_keeps_the_edits(tab):
    for menu, choice in (("header", "False"), ("key-column", "1"), ("separator", ","), ("encoding", "cp1252")):
        tab.act(menu, choice)
        assert pairs(tab)["mine"] == "edited"


def test_reading_it_in_another_way_keeps_M_unless_that_took_all(tab):
    tab.act("header", "False")
    assert tab.settings.M == 13
    tab.act("M number", 4)
    tab.act("encoding", "cp1252")
    assert tab.settings.M == 4


def test_choosing_the_same_file_again_gives_the_file_back(tab):
    upload(tab, TWELVE.encode())
    assert (len(pairs(tab)), "1 edit. Undo takes that back." in tab.text("warning")) == (12, True)
    tab.act("Undo")
    assert pairs(tab)["mine"] == "edited"


@pytest.mark.parametrize("button", ["Store", "Delete"])
def test_a_second_click_does_nothing_more(tab, button):
    assert [form(tab, button, "k1", "new") for _ in range(2)] == [None, None]
    assert len(tab.settings.edits) == 2


@pytest.mark.parametrize(("stored", "typed"), [("cafe\u0301", "caf\xe9"), ("caf\xe9", "cafe\u0301")])
def test_a_key_is_found_with_its_accent_in_either_form(tab, stored, typed):
    form(tab, "Store", stored, "coffee")
    form(tab, "Ask", typed)
    assert tab.text("headline").endswith("it answers “coffee”.")


def test_a_long_card_can_be_read_in_full(tab):
    assert tab.text("in-full") == ""
    form(tab, "Store", "long", "word " * 30 + "end")
    assert tab.text("in-full").endswith("word " * 30 + "end")


def test_a_first_line_is_kept_and_named_in_a_file_and_in_a_paste(tab):
    for offer in (
        lambda: upload(tab, b"cat,gato\ndog,perro"),
        lambda: tab.act("paste", {"text": "cat,gato\ndog,perro"}),
    ):
        offer()
        assert pairs(tab) == {"cat": "gato", "dog": "perro"}
        assert "If it is the header, set the Header menu to “the first row”" in tab.text("warning")


def test_a_picture_is_simply_no_table(tab):
    upload(tab, b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "cat.png")
    assert "no table" in tab.text("warning")
    assert "ncoding" not in tab.text("warning") + tab.text("menus")


def test_a_smaller_M_is_said_and_one_click_takes_all(tab):
    tab.act("M number", 4)
    assert "4 of your 12 pairs" in tab.text("warning")
    tab.act("Use all")
    assert len(pairs(tab)) == 13


@pytest.mark.parametrize("drop", [lambda tab: tab.act("Start over"), lambda tab: upload(tab, b"k,v\na,b", "u.csv")])
def test_what_drops_work_says_so_and_is_undone_even_after_a_reload(tab, drop):
    before = pairs(tab)
    drop(tab)
    tab.reload()
    assert "“t.csv” and 1 edit. Undo takes that back." in tab.text("warning")
    tab.act("Undo")
    assert pairs(tab) == before


def test_a_followed_link_sets_work_aside_and_back_or_a_click_returns_it(tab):
    before = pairs(tab)
    tab.follow("view=words&M=1")
    assert (pairs(tab), "“t.csv” and 1 edit" in tab.text("offer")) == ({"France": "Paris"}, True)
    tab.go(-1)
    assert pairs(tab) == before
    tab.go(1)
    form(tab, "Store", "second", "draft")
    tab.act(next(name for name in tab.ui.actions if name.startswith("bring back")))
    assert (pairs(tab), "aside: 1 edit." in tab.text("offer")) == (before, True)


def test_work_comes_back_with_its_M(tab):
    before = pairs(tab)
    tab.follow("view=words&M=1")
    tab.act(next(name for name in tab.ui.actions if name.startswith("bring back")))
    assert pairs(tab) == before


def test_a_table_that_a_program_gave_comes_back_after_start_over():
    tab = Tab("view=words")
    tab.settings.table = [("a", "b")]
    tab.act("among", "words")
    tab.act("Start over")
    tab.act("Undo")
    assert pairs(tab) == {"a": "b"}


def test_a_store_that_finds_no_row_says_so_and_goes_in_with_a_larger_K():
    tab = Tab("view=words&K=3&M=12")
    form(tab, "Store", "mine", "new word")
    assert "“mine” → “new word” is not stored" in tab.text("warning")
    assert "lacks 4 pairs of the table" in tab.text("warning")
    tab.act("K", 5)
    assert pairs(tab)["mine"] == "new word"


def test_the_exported_memory_is_undamaged_unless_its_name_says_so():
    tab = Tab("view=words&M=3&zeroed=0.5")
    whole, damaged = tab.act("Memory"), tab.act("Damaged memory")
    zeros = [(kc.Memory.load(io.BytesIO(file.content)).trace == 0).mean() for file in (whole, damaged)]
    assert (zeros, damaged.filename) == ([0, 0.5], "memory-damaged.krop")


def test_a_key_with_a_line_break_can_be_deleted(tab):
    upload(tab, b'k,v\n"two\nlines",a\nb,c')
    assert form(tab, "Delete", "twolines") is None
    assert pairs(tab) == {"b": "c"}


def test_a_saved_memory_claims_no_truth():
    memory = kc.Memory(kc.codebook("golay", 10), read="single")
    memory.update(kropdash.CAPITALS[:100])
    tab = Tab("view=words")
    upload(tab, memory.to_bytes(), "m.krop")
    assert not re.search("right|✓|✗", tab.text("headline") + tab.text("pairs"))
    tab.act("joint")
    agreeing = sum(memory[key] == value for key, value in kropdash.CAPITALS[:100])
    assert f"(verified) agrees with {agreeing} of the single reads" in tab.text("headline")
    assert dict(zip(tab.view.data.key, tab.view.data.read, strict=True)) == dict(kropdash.CAPITALS[:100])


def test_the_joint_read_opens_on_its_last_round_and_answers():
    tab = Tab("view=words&codebook=golay&M=100")
    key, value = tab.view.data.query("not right").iloc[0][["key", "stored"]]
    tab.act("joint")
    assert "gets 100 (verified)" in tab.text("headline")
    tab.act("Reset")
    tab.act("M number", 101)
    form(tab, "Ask", key)
    assert tab.text("headline").endswith(f"gets 101 (verified). Asked for “{key}”, it answers “{value}”.")
    assert tab.ui.charts["path"]().layers[2].columns["text"][-1] == f"The joint read: “{value}” ✓"


def exported(tab):
    return kc.Memory.load(io.BytesIO(tab.act("Memory").content))


@pytest.mark.slow
def test_edits_leave_the_exact_sum_however_it_is_read():
    tab, truth = Tab("view=words&codebook=golay&M=100&read=joint"), dict(kropdash.CAPITALS[:100])
    rows = dict(exported(tab).vocabulary)
    for key in list(truth)[:10]:
        truth[key] = f"New {key}"
        form(tab, "Store", key, truth[key])
    form(tab, "Delete", truth.popitem()[0])
    tab.act("joint")
    memory = exported(tab)
    assert not tab.view.data.right.all()
    assert (memory.read_method, dict(memory), rows.items() <= memory.vocabulary.items()) == ("checked", truth, True)
    made = [kc.bind(memory.key_vector(key), memory.book.rows(memory.vocabulary[truth[key]])) for key in truth]
    assert_allclose(memory.trace, kc.bundle(made), atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("read", ["checked", "single"])
def test_an_edit_to_a_loaded_memory_is_checked(read, tmp_path, monkeypatch):
    memory, truth = kc.Memory(kc.codebook(), read=read), dict(kropdash.CAPITALS[:100])
    memory.update(truth)
    tab = Tab("view=words")
    upload(tab, memory.to_bytes(), "m.krop")
    assert ("(verified)" in tab.text("headline")) == (read == "checked")
    for key in list(truth)[:5]:
        form(tab, "Store", key, "new")
        truth[key] = "new"
    assert dict(exported(tab)) == truth

    monkeypatch.chdir(tmp_path)
    memory.save("memory.krop")
    (tmp_path / "copied.py").write_text(tab.view.code, "utf-8")
    assert runpy.run_path("copied.py")["data"].read.tolist() == tab.view.data.read.tolist()


def test_an_edit_to_an_overloaded_file_is_refused():
    memory = kc.Memory(kc.codebook(K=7), read="single")
    memory.update(kropdash.CAPITALS[:100])
    tab = Tab("view=words")
    upload(tab, memory.to_bytes(), "m.krop")
    form(tab, "Store", "Peru", "Cusco")
    form(tab, "Store", "mine", "new")
    form(tab, "Delete", "France")
    assert re.search("not deleted: its old value.*not stored: the memory is too full.*Cusco", tab.text("warning"))
    assert_allclose(exported(tab).trace, memory.trace, atol=1e-12)
