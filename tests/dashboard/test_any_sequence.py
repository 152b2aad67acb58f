"""After any sequence of actions, the screen is true and the visitor's work is there.

A visitor works each view at random, through the controls on its screen. KROP_TEST_VISITS=40 gives each view that
many visits in place of one, and KROP_TEST_SEED other ones.
"""

import base64
import contextlib
import json
import os
import random
from dataclasses import dataclass, field

import pytest

import kropcore as kc
import kropdash
import truths
from headless import Tab
from internals import VIEW_CLASSES, our_course

pytestmark = pytest.mark.slow

VISITS = int(os.environ.get("KROP_TEST_VISITS", 1))
SEED = int(os.environ.get("KROP_TEST_SEED", 0))
START = "K=6&M=4&trials=6&steps=4&target=0.5"
LINKS = ["view=words&K=7&M=3", 'view=words&K=7&edits=[["Peru","Cusco"]]', "view=tour&page=3", f"view=timing&{START}"]
MOST = {"K": 7, "M": 24, "trials": 8, "repeats": 3, "steps": 6, "seed": 2, "row": 40, "levels": 5, "key": 5}
ELSEWHERE = ("view", "play", "CSV", "Save page", "Memory", "Damaged memory", "optimize")
"""Actions that have rules of their own, change nothing, or take long."""
LESSONS = our_course().lessons
TABLES = {
    "pets.csv": [("word", "meaning"), ("chat", "cat"), ("chien", "dog"), ("two\nlines", "cat"), ("ours", "bear")],
    "numbers.csv": [(f"k{i}", f"v{i}") for i in range(13)],
}
EXPRESSIONS = ["x = Hue * Red + Size * Big\nx * ~Hue", "a + 2 * b", "a *", ""]


@dataclass
class Words:
    """What a visitor has done in Words since following a link."""

    edits: list
    given: list
    file: str | None = None
    has_header: bool = True
    earlier: list = field(default_factory=list)
    later: list = field(default_factory=list)

    def change(self, **changes):
        self.go([changes], self.earlier)
        self.later = []

    def go(self, source, trail):
        trail.append({name: getattr(self, name) for name in ("edits", "file", "has_header")})
        vars(self).update(source.pop())

    def pairs(self, M):
        table = TABLES[self.file][self.has_header :] if self.file in TABLES else kropdash.CAPITALS
        pairs = {"thé": "", "café": ""} if self.file == "saved.krop" else dict(table[:M])  # its values are not known
        for key, value in self.edits:
            if value is None:
                pairs.pop(key, None)
            else:
                pairs[key] = value
        return pairs


def content_of(name):
    if name in TABLES:
        return "".join(f'"{key}",{value}\n' for key, value in TABLES[name]).encode()
    memory = kc.Memory(kc.codebook("golay", 7))
    memory.update({"thé": "tea", "café": "coffee"})
    return memory.to_bytes()


def value_for(control, rng):
    """As the browser would send it. Sizes stay small."""
    name = control["data-act"].removesuffix(" number")
    if control.tag == "select":
        return rng.choice(control.all(lambda option: option.tag == "option"))["value"]
    if control["type"] == "range":
        stops = json.loads(control["data-stops"])
        return rng.choice([place for place, (stop, _) in enumerate(stops) if stop <= MOST.get(name, stop)])
    if control["type"] == "checkbox":
        return "checked" not in control.attributes
    if control["type"] == "number":
        return rng.randint(0, MOST[name]) if name in MOST else rng.choice([0, 45, -72.25, 0.04, 10])
    return control["value"]


class Visit:
    def __init__(self, view):
        self.home = view
        self.tab = Tab(f"view={view}&{START}")
        self.drafts = {}
        self.answers, self.forgotten = {}, {}

    @property
    def words(self):
        edits = list(self.tab.settings.edits)
        return self.drafts.setdefault(self.tab.entry[1], Words(edits, edits))

    def act(self, name, value=None):
        print(name, repr(value)[:100], "at", self.tab.entry[0])  # pytest shows it if a check fails
        words, page = self.words, self.tab.settings.page
        if name.startswith("choice "):
            self.answers[page] = int(name.split()[1])
        elif name == "ask again":
            self.answers.pop(page, None)
        elif name == "start again":
            self.answers, self.forgotten = {}, self.answers or self.forgotten
        elif name == "undo":
            self.answers = self.forgotten
        elif name == "Undo":
            words.go(words.earlier, words.later)
        elif name == "Redo":
            words.go(words.later, words.earlier)
        elif name == "Start over":
            words.change(edits=[], file=None, has_header=True)
        elif name == "header":
            words.change(has_header=value == "True")
        return self.tab.act(name, value)

    def controls(self, place=None):
        root = self.tab.html.all(place)[0] if place else self.tab.html
        found = root.all(lambda each: each["data-act"] and each.tag != "form" and each["type"] != "file")
        unread = ("key-column", "value-column", "separator", "encoding")  # the model reads a table in two ways only
        usable = [each for each in found if each["data-act"] not in (*ELSEWHERE, *unread) and not each["aria-disabled"]]
        return list({each["data-act"]: each for each in usable}.values())

    def use(self, controls, rng):
        if controls:
            control = rng.choice(controls)
            twins = self.tab.html.all(lambda each: each["data-act"] == control["data-act"])
            self.act(control["data-act"], value_for(rng.choice(twins), rng))

    def do_something(self, rng):
        actions = self.tab.ui.actions
        moves = {
            self.use_a_control_of_the_view: 5,
            self.use_any_control: 4,
            self.click_a_legend: "legend" in actions,
            self.click_a_plot: any(name.startswith(("tap ", "zoom ")) for name in actions),
            self.pin: 2 * ("pin" in actions),
            self.edit: 5 * ("pair" in actions),
            self.upload: 2 * ("upload" in actions),
            self.type_an_expression: 3 * ("expression" in actions),
            self.answer: 3 * ("choice 1" in actions),
            self.leave_and_return: "view" in actions,
            self.go_home: 20 * (self.tab.subject.key != self.home),
            self.go_back: 2,
            self.go_forward: 1,
            self.reload: 1,
            self.follow_a_link: 0.7,
        }
        rng.choices(list(moves), list(moves.values()))[0](rng)

    def use_a_control_of_the_view(self, rng):
        self.use(self.controls("view"), rng)

    def use_any_control(self, rng):
        self.use(self.controls(), rng)

    def pin(self, rng):
        self.act("pin")

    def answer(self, rng):
        self.use([each for each in self.controls() if each["data-act"].startswith(("choice", "next"))], rng)

    def click_a_legend(self, rng):
        plots = [plot["data-key"] for plot in self.tab.html.all("plot") if plot["data-hidden"]]
        entries = [(name, False) for plot in plots for name in dict.fromkeys(self.tab.marks(plot).series)]
        entries += [(name, True) for plot in plots for name in self.tab.hidden(plot)]
        if entries:
            series, on = rng.choice(entries)
            self.act("legend", {"series": series, "on": on})
            assert any(series in self.tab.hidden(plot) for plot in plots) != on

    def click_a_plot(self, rng):
        name = rng.choice([name for name in self.tab.ui.actions if name.startswith(("tap ", "zoom "))])
        places = ("x", "y") if name.startswith("tap") else ("x0", "x1", "y0", "y1")
        self.act(name, {place: rng.uniform(-1, 7) for place in places})

    def edit(self, rng):
        pairs = self.words.pairs(self.tab.settings.M)
        key, button = rng.choice([*pairs, "new", "=x"]), rng.choice(["Store", "Store", "Delete", "Ask"])
        value = rng.choice(["Lyon", "cat", "<b>"])
        if button == "Store" or (button == "Delete" and key in pairs):
            self.words.change(edits=[*self.words.edits, (key, value if button == "Store" else None)])
        self.act("pair", {"key": key.replace("\n", "") if key in pairs else key, "value": value, "button": button})

    def upload(self, rng):
        name = rng.choice([*TABLES, "saved.krop"])
        self.words.change(file=name, has_header=True, edits=self.words.edits if name == self.words.file else [])
        self.act("upload", {"name": name, "base64": base64.b64encode(content_of(name)).decode()})

    def type_an_expression(self, rng):
        self.act("expression", {"expression": rng.choice(EXPRESSIONS), "roles": rng.choice(["", "Hue, Size"])})

    def leave_and_return(self, rng):
        view, before = self.tab.subject.key, self.tab.screen()
        other = rng.choice([each for each in VIEW_CLASSES if each != view])
        self.act("view", other)
        self.act("view", view)
        if "tour" not in (view, other):  # it has settings of its own
            assert self.tab.screen() == before

    def go_home(self, rng):
        self.act(*(("view", self.home) if "view" in self.tab.ui.actions else ("leave",)))

    def go_back(self, rng):
        print("Back")
        self.tab.go(-1)

    def go_forward(self, rng):
        print("Forward")
        self.tab.go(1)

    def reload(self, rng):
        print("reload")
        self.tab.reload()

    def follow_a_link(self, rng):
        print("follow", query := rng.choice(LINKS) + "&trials=6&steps=4&target=0.5")
        self.tab.follow(query)
        assert self.tab.settings.table == [] and bool(self.tab.settings.edits) == ("edits" in query)

    def check(self):
        self.equals_a_reload_and_a_fresh_load()
        truths.check_numbers(self.tab)
        truths.check_series(self.tab)
        truths.check_copied_python(self.tab)
        if self.tab.subject.key == "words":
            self.words_agrees_with_a_dict()
        if self.tab.subject.key == "tour" and not self.tab.settings.present:
            self.the_tour_has_every_answer()

    def equals_a_reload_and_a_fresh_load(self):
        with self.tab.reloaded() as twin:
            assert twin.screen() == self.tab.screen()
        if not self.tab.storage:
            with contextlib.closing(Tab(self.tab.entry[0])) as fresh:
                assert fresh.screen() == self.tab.screen()

    def words_agrees_with_a_dict(self):
        expected = self.words.pairs(self.tab.settings.M)
        data = self.tab.view.data
        if "no row left" not in self.tab.text("warning"):
            assert dict(zip(data.key, data.stored, strict=True)) == expected
            assert len(self.tab.html.all("pairs")[0].children) == len(expected)
        for origin, words in self.drafts.items():
            is_own = words.file or (words.edits and words.edits not in (words.given, self.words.given))
            assert not is_own or origin == self.tab.entry[1] or f"bring back {origin}" in self.tab.ui.actions

    def the_tour_has_every_answer(self):
        page, beat = self.tab.subject.position
        if page > len(LESSONS):
            answers = truths.exported(self.tab).set_index("page").answer.dropna().astype(str).to_dict()
            assert answers == {page: LESSONS[page - 1].choices[choice - 1] for page, choice in self.answers.items()}
        elif beat == LESSONS[page - 1].asks:
            verdict = "✓ Yes" if self.answers.get(page) == LESSONS[page - 1].correct else "✗ Not quite"
            assert self.tab.text("verdict") == (verdict if page in self.answers else "")


@pytest.mark.parametrize("seed", range(SEED, SEED + VISITS))
@pytest.mark.parametrize("view", VIEW_CLASSES)
def test_any_sequence_of_actions(view, seed):
    visit, rng = Visit(view), random.Random(f"{view} {seed}")
    with contextlib.closing(visit.tab):
        visit.check()
        for _ in range(40 if view in ("words", "tour") else 16):
            visit.do_something(rng)
            visit.check()
