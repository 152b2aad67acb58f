"""Our lessons say what their pictures show, and a teacher's own are read kindly."""

import re
from html.parser import HTMLParser

import numpy as np
import pytest
from click.testing import CliRunner

import kropcore as kc
import kropdash
from internals import (
    OUR_LESSONS,
    PICTURES,
    Glossary,
    Visitor,
    main,
    markdown,
    read_course,
    sanitised,
    scene,
    subject_of,
)
from screens import shown, warnings

COURSE = read_course(OUR_LESSONS)
# In the form of the first release: no stage, sliders or takeaway.
LESSON = """+++
title = "Mine"
picture = "bundling"
preset = { K = 6, M = 2 }
reveal = { M = 3 }
choices = ["One", "Two"]
correct = 2
+++
It costs $5 and $10, and the trace has $N^2$.

## Predict
Which?

## Reveal
That one.
"""


def krop(*words):
    return CliRunner().invoke(main, [str(word) for word in words])


def charts(view):
    arrived = subject_of(view)._scene.arrived(subject_of(view).runner.results())
    return [scene.chart(subject_of(view)._scene, arrived, place) for place in range(subject_of(view)._scene.now.count)]


@pytest.mark.parametrize("page", range(1, len(COURSE.lessons) + 1))
def test_what_each_page_claims_and_how_its_answer_shows(page):
    lesson = COURSE.lessons[page - 1]
    view = kropdash.TourView(page=page, beat=lesson.asks)
    assert (lesson.faults, bool(lesson.claims["reveal"])) == ((), True)
    drawn = []
    for reveal, stage in enumerate(("preset", "reveal")):
        view.settings.reveal = reveal
        facts = subject_of(view.wait(120))._reading(subject_of(view).runner.results()).facts
        assert set(facts) == set(PICTURES[lesson.picture].facts)
        for name, (low, high) in lesson.claims.get(stage, {}).items():
            assert low <= facts[name] <= high, (stage, name)
        drawn.append(charts(view))
    for before, after in zip(*drawn, strict=True):
        assert (before.x.limits, before.y.limits) == (after.x.limits, after.y.limits)
        ghosts = [len(chart.layers[-2].columns["xs"] + chart.layers[-1].columns["x"]) for chart in (before, after)]
        assert (ghosts[0], ghosts[1] > 0) == (0, subject_of(view)._scene.now.has_ghost)
    assert not re.search(r"\$|<msqrt", shown(view)[0])
    view.close()


def test_no_word_comes_before_its_meaning():
    """A term's first use is in bold, in a text that nobody skips."""
    defined = set()
    for lesson in COURSE.lessons:
        texts = [beat.text for beat in lesson.beats]
        texts.insert(lesson.asks, " ".join([lesson.question, *lesson.choices, lesson.answer]))
        for place, text in enumerate(texts):
            for term in COURSE.glossary.terms.finditer(text):
                if text[: term.start()].endswith("**") and place != lesson.asks:
                    defined.add(COURSE.glossary.meaning(term))
                assert COURSE.glossary.meaning(term) in defined, (lesson.file, term[0])


def facts_at(page, beat):
    view = kropdash.TourView(page=page, beat=beat).wait(120)
    view.close()
    return subject_of(view)._reading(subject_of(view).runner.results()).facts


def test_what_the_other_beats_claim():
    assert facts_at(4, 1) == pytest.approx({"squares": 1, "similarity": 0.7}, abs=0.005)
    assert facts_at(7, 1) == {"products": 16}
    assert facts_at(7, 2)["largest"] < 1e-6
    at_zero, papers = facts_at(8, 3), kc.experiments.capacity(K=10, M=16).retrieval_rate.mean()
    assert at_zero["hrr"] == 1 > papers
    assert at_zero["map"] < 0.5
    rows = kc.codebook("krop", 3, thetas=[0] * 3).matrix()
    assert np.allclose(np.abs([kc.permute(rows[2], seed=None), kc.bind(rows[2], rows[5])]), np.abs(rows[[3, 7]]))
    piles = facts_at(8, 1)  # of the 15 shifts, the 8 odd ones land on one rival
    assert piles["even"] == pytest.approx(8 / 15) and piles["uneven"] < 0.15
    at_30 = kc.experiments.angle_sweep(angle=[np.pi / 6], K=10, M=16, binding=["hrr", "map"])
    assert at_30.groupby("binding").retrieval_rate.mean().min() > 0.9


def test_the_terms_of_unbinding_add_up_to_the_read():
    rows = kc.probes.unshifts(seed=4)
    key, value = rows.query("position == 0")["weight"], rows.query("shift == 0")["value"]
    sums = rows.groupby("position").sum()
    assert np.allclose(sums.aligned, key @ key * value)
    assert np.allclose(sums.aligned + sums.scattered, kc.unbind(kc.bind(key, value), key))


def test_beats_in_both_directions_and_in_released_links():
    view = kropdash.TourView(page=7, reveal=1)
    seen = [subject_of(view).position]
    for act in (*["next"] * 4, *["back"] * 5, "stage unbind"):
        shown(view)[1].actions[act](None)
        seen.append(subject_of(view).position)
    assert seen == [(7, 3), (8, 1), (8, 2), (8, 3), (9, 1), (8, 3), (8, 2), (8, 1), (7, 3), (7, 2), (4, 1)]
    view.close()


def test_equal_angles_are_not_what_hurts():
    at = {angle: kc.experiments.capacity(K=10, M=16, angle=np.radians(angle)) for angle in (10, 45)}
    assert at[10].retrieval_rate.mean() > 0.99 > 0.8 > at[45].retrieval_rate.mean()


def test_the_shifts_add_up_to_the_bound_pair():
    rows = kc.probes.shifts(seed=4)
    key, value = rows.query("position == 0")["weight"], rows.query("shift == 0")["copy"]
    assert np.allclose(rows.query("shift == 7")["sum"], kc.bind(key, value))


def test_terms_are_marked_once_and_only_in_prose():
    glossary = Glossary({"trace, traces": 'a "sum"', "MAP": "a product", "迹": "和"})
    html = "".join(
        markdown(('[trace](?K=2 "trace") Traces retrace a map;', "`MAP` $MAP$ trace 的迹是"), glossary, True)
    )
    assert re.findall(r'aria-description="([^"]*)">(\w+)', html) == [("a &quot;sum&quot;", "Traces"), ("和", "迹")]


def test_text_stays_text():
    html = markdown((r"It costs $5 and $10. <b>x</b> $\text{<img src=x>}$",), COURSE.glossary, True)[0]
    assert "$5 and $10" in html
    assert not re.search("<b>|<img", html)


def test_only_what_is_on_the_allow_list_is_rendered():
    for hostile in (
        "<script>ran()</script>",
        '<img src="x" onerror="ran()">',
        '<a href="javascript:ran()">a</a><a href="data:text/html,ran">b</a>',
        '<math><mtext style="ran">a</mtext></math>',
        '<button data-act="ran">a</button><span data-widget="ran" class="ran"></span>',
    ):
        assert "ran" not in sanitised(hostile)


def test_links_pictures_and_formulas_survive_the_sanitiser():
    text = r"[Go](?view=words&M=2) [Out](https://example.org) ![Dot](data:image/png;base64,AA) $a<b \color{red}{c}$"
    in_dashboard, alone = (markdown((text,), Glossary({}), links)[0] for links in (True, False))
    assert '<button type="button" class="link" data-act="open" value="?view=words&amp;M=2">Go</button>' in in_dashboard
    assert alone.startswith('<p>Go <a href="https://example.org"')
    assert all(part in alone for part in ('src="data:image/png', "<mo>&lt;</mo>", 'mathcolor="red"'))


def test_a_glossary_and_the_tours_words_stay_text(tmp_path):
    hostile = r"\"><img src=x onerror=ran()>"
    (tmp_path / "1.md").write_text(LESSON.replace("the trace", "the trace & co"))
    (tmp_path / "glossary.toml").write_text(f'"trace, amp, sum" = "{hostile}"')
    (tmp_path / "tour.toml").write_text("".join(f'{name} = "{hostile}"\n' for name in COURSE.words))
    view = kropdash.TourView(lessons=tmp_path, reveal=1).wait(60)
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda name, attributes: tags.extend([name, *dict(attributes)])
    parser.feed(shown(view)[0])
    assert ("aria-description" in tags, "img" in tags, "onerror" in tags) == (True, False, False)
    view.close()


def test_a_copy_of_our_lessons_is_sound_and_is_never_overwritten(tmp_path):
    assert krop("lessons", tmp_path / "mine").exit_code == 0
    verdict = f"{len(COURSE.lessons)} lessons, and no mistakes. {len(COURSE.exercises)} exercises ran.\n"
    assert krop("lessons", "--check", tmp_path / "mine").output == verdict
    (tmp_path / "mine/glossary.toml").write_text("# mine")
    assert "nothing was copied" in krop("lessons", tmp_path / "mine").output
    assert (tmp_path / "mine/glossary.toml").read_text() == "# mine"
    assert "holds no lessons" in krop("--lessons", tmp_path).output


@pytest.mark.parametrize(
    "saved",
    [
        LESSON.encode(),
        ("\n" + LESSON.replace("\n", "  \r\n")).encode("utf-8-sig"),
        LESSON.encode("utf-16"),
        LESSON.replace("## Predict", "## Background\nMore.\n\n## Predict").rstrip().encode(),
    ],
)
def test_a_teachers_lesson_however_it_was_saved(saved, tmp_path):
    (tmp_path / "1.md").write_bytes(saved)
    for stray in ("._1.md", ".#1.md", "~$1.md", ".DS_Store", "README.md"):
        (tmp_path / stray).write_bytes(b"\0\5\x16\7\xff")
    (tmp_path / "drafts.md").mkdir()
    dashboard = kropdash.Dashboard(view="tour", lessons=tmp_path)
    html, ui = shown(dashboard.wait(60))
    assert ("$5 and $10" in html, html.count("<math"), "The memory itself" in html) == (True, 1, True)
    assert (dashboard.settings.K, len(Visitor.of(dashboard.settings).course.lessons)) == (6, 1)
    ui.actions["choice 1"](None)
    assert "sum of 3" in dashboard.wait(60).view.summary
    ui.actions["next"](None)
    assert dashboard.view.summary == "You got 0 right, of 1 that you answered."
    other = kropdash.TourView()
    assert other.settings.K == 4  # it keeps our lessons
    other.close()
    dashboard.close()


def test_a_translation(tmp_path):
    german = LESSON.replace("## Predict", "## Vorhersage").replace("## Reveal", "## Auflösung").replace("trace", "Spur")
    german = german.replace("correct", 'sentence = "{M} Paare: {member:.0f}"\ncorrect')
    (tmp_path / "1.md").write_text(german, "utf-8")
    (tmp_path / "tour.toml").write_text('next = "Weiter"\nright = "Richtig"')
    (tmp_path / "glossary.toml").write_text('Spur = "Die Summe."')
    view = kropdash.TourView(kropdash.Settings(view="tour"), lessons=tmp_path)
    shown(view)[1].actions["choice 2"](None)
    html = shown(view.wait(60))[0]
    assert all(word in html for word in (">Vorhersage<", ">Weiter<", ">Back<", "✓ Richtig", "Die Summe."))
    assert view.summary == "3 Paare: 1"
    view.close()


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("K = 6", "Q = 6", 4, "Unknown setting 'Q'"),
        ("K = 6", "K = 99", 4, "from 1 to 20"),
        ("M = 3", "codebook = 'gold'", 5, "one of krop"),
        ("M = 3", "page = 2", 5, "Unknown setting 'page'"),
        ('"bundling"', '"cat"', 3, "Unknown picture 'cat'"),
        ("correct = 2", "correct = 0", 7, "from 1 to 2"),
        ("correct = 2", "correct = true", 7, "from 1 to 2"),
        ("correct = 2", "", 1, "no correct"),
        ("correct = 2", "correct = 2\ncolour = 1", 8, "Unknown key 'colour'"),
        ("correct = 2", "correct = 2\nsentence = '{size}'", 8, "Unknown number 'size'"),
        ("correct = 2", "correct = 2\nsentence = '{M:.2x}'", 8, "is no placeholder"),
        ('"Mine"', r'"On $\theta$"', 2, "write it twice"),
        ('["One", "Two"]', '"One"', 6, "list of answers"),
        ('"Mine"', "“Mine”", 2, "straight quotes"),
        ("2\n+++", "2", 1, "no closing line"),
        ("correct = 2", "correct = 2\nbefore = ['noise']", 8, "as many lines of ---; it has 0"),
        ("correct = 2", "correct = 2\nafter = 'cat'", 8, "Unknown picture 'cat'"),
        ("## Reveal", "Reveal", 11, "two headings"),
        ("$N^2$", "$N^$", 9, "cannot be drawn"),
        ("$N^2$", r'$\text{</mtext><img/src="x"/onerror="window.ran=1">}$', 9, "HTML is not allowed"),
        ("$N^2$", r"$\style{position:fixed}{N}$", 9, "style is not allowed"),
        ("$N^2$", r"$\href{javascript:alert(1)}{N}$", 9, "href is not allowed"),
        ("That one.", "[Go](?view=cats)", 15, "view=cats"),
        ("Which?", "Wh\udce9ch?", 12, "not UTF-8"),
    ],
)
def test_a_mistake_is_named_and_spoils_only_its_page(old, new, line, cause, tmp_path):
    (tmp_path / "1.md").write_bytes(LESSON.replace(old, new).encode("utf-8", "surrogateescape"))
    (tmp_path / "2.md").write_text(LESSON)
    checked = krop("lessons", "--check", tmp_path)
    assert checked.exit_code == 1
    assert re.match(rf"1\.md, line {line}: .*{cause}", checked.output)
    view = kropdash.TourView(lessons=tmp_path).wait(60)
    assert cause in warnings(view)
    shown(view)[1].actions["next"](None)
    assert "sum of 2" in view.wait(60).summary
    view.close()


def test_a_lesson_with_a_mistake_is_not_handed_out(tmp_path):
    (tmp_path / "1.md").write_text(LESSON.replace("K = 6", "K = 99"))
    written = krop("lessons", "--html", tmp_path / "tour.html", tmp_path)
    assert (written.exit_code, written.output) == (1, krop("lessons", "--check", tmp_path).output)
    assert [path.name for path in tmp_path.iterdir()] == ["1.md"]
    assert "There is no folder" in krop("lessons", "--html", tmp_path / "no/tour.html").output
    assert krop("lessons").exit_code == 2


def test_a_translated_placeholder_is_a_mistake(tmp_path):
    (tmp_path / "1.md").write_text(LESSON)
    (tmp_path / "tour.toml").write_text('no_score = "0 von {total}"\nscore = "{richtig} von {answered}"')
    assert krop("lessons", "--check", tmp_path).output.startswith("tour.toml, line 2: '{richtig}' cannot be filled in")


def test_ours_stand_in_for_a_bad_glossary(tmp_path):
    (tmp_path / "1.md").write_text(LESSON)
    (tmp_path / "glossary.toml").write_text("\ntrace: the sum")
    view = kropdash.TourView(lessons=tmp_path)
    assert "glossary.toml, line 2" in warnings(view)
    assert "The memory itself" in shown(view)[0]
    view.close()
