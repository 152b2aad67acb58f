"""What a class sees and asks."""

import html
import re

import pytest

import kropcore as kc
import kropdash
from internals import VIEW_CLASSES, link, subject_of
from screens import FEW, shown

HOSTILE = '<img src=x onerror=ran()> "Why?" Почему?'


@pytest.mark.parametrize("name", VIEW_CLASSES)
def test_every_view_can_be_presented_stepped_and_asked_about(name):
    dashboard = kropdash.Dashboard(view=name, K=4, M=2, trials=1, steps=2, question=HOSTILE, grids=FEW).wait(120)
    shown(dashboard)[1].actions["Present"](None)
    page, ui = shown(dashboard)
    assert not re.search('class="(top|side)"|<img', page)
    assert html.unescape(re.search(r'class="asked"[^>]*>([^<]*)', page)[1]) == HOSTILE
    before = dashboard.link
    ui.actions[
        re.search(r'data-act="([^"]+)"[^>]*PageUp' if name == "compose" else r'data-act="([^"]+)"[^>]*PageDown', page)[
            1
        ]
    ](None)
    assert dashboard.link != before
    ui.actions["leave"](None)
    assert (dashboard.settings.present, subject_of(dashboard.view).key) == (0, name)
    dashboard.close()


def test_a_question_has_500_characters_of_any_script():
    assert link.decode("question=" + "語" * 500) == (link.values_of(kropdash.Settings(question="語" * 500)), [])
    assert "500 characters" in link.decode("question=" + "a" * 501)[1][0]
    assert link.decode("present=1")[0]["view"] == "tour"


@pytest.mark.parametrize(
    "query",
    [
        "view=words&K=9&M=4&hide=K,codebook,schedule,damage,upload",
        "view=words&M=8&hide=K,M,codebook,schedule,upload",
        "view=steps&stage=cleanup&levels=2&hide=K,M,codebook",
        "K=7&hide=M,codebook,seed",
        "view=capacity&K=8&M=8&pin=uniform&angle=0.6",
        "view=mutable&K=8&M=8&steps=200&trials=10",
    ],
)
def test_the_links_of_released_exercises_still_open(query):
    values, notes = link.decode(f"{query}&question=Why+N%C2%B2%3F")
    assert (values["question"], notes) == ("Why N²?", [])


@pytest.mark.parametrize(("K", "M"), [(8, 4), (1, 16), (5, 30)])
def test_the_overviews_strip_is_a_real_memory(K, M):
    view = kropdash.OverviewView(K=K, M=M, trials=1, steps=1, ask=kropdash.CAPITALS[1][0]).wait(120)
    memory = kc.Memory(kc.codebook("krop", K, dtype="float32"), read="single", keys="normal", among="rows")
    memory.update(kropdash.CAPITALS[: min(M, 2**K)])
    key, value = kropdash.CAPITALS[1]
    assert f">{memory[key] or 'no word'} {'✓' if memory[key] == value else '✗'}<" in shown(view)[0]
    view.close()


def test_a_key_that_was_never_stored_still_gets_an_answer():
    view = kropdash.WordsView(among="words").wait(60)
    shown(view)[1].actions["pair"]({"key": "Narnia", "button": "Ask"})
    memory = kc.Memory(kc.codebook("krop", 10), read="single", keys="normal")
    memory.update(kropdash.CAPITALS[:16])
    read = kc.unbind(memory.trace, memory.key_vector("Narnia"))
    best = max(memory.vocabulary, key=lambda word: memory.book.rows(memory.vocabulary[word]) @ read)
    assert f"still picks “{best}”" in view.wait(60).summary
    with pytest.raises(ValueError, match="is not a key"):
        shown(view)[1].actions["pair"]({"key": "Narnia", "button": "Delete"})
    view.close()
