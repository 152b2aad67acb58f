"""The tour's texts on screen: the diagram, a lesson, a broken lesson and the summary."""

from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup, escape

from ..._state import Glossary
from ..._widgets import Ui, markdown, offer, tag, warnings, with_formulas
from .answers import Answers
from .asking import Asking
from .course import Course
from .lessons import Lesson
from .pictures import STAGES

_MARKS = {None: ("–", "skipped"), True: ("✓", "right"), False: ("✗", "wrong")}


def diagram(ui: Ui, words: dict[str, str], stages: list[str], page: int, go: Callable[[int], None]) -> Markup:
    """The one example, on its way through the memory. `stages` has each page's; a box opens the first with its own."""
    now = [*stages, ""][page - 1]
    stop_for_tab = now or next(filter(None, stages), "")
    stations = []
    for name in STAGES:
        box: Any = [tag("b", words[name]), tag("span", words[f"{name}_example"])]
        if name in stages:
            opens = partial(go, stages.index(name) + 1)
            box = ui.button(box, opens, name=f"stage {name}", tabindex=None if name == stop_for_tab else -1)
        stations.append(tag("li", box, aria_current="step" if name == now else None))
    return tag("ol.journey", stations, data_arrows=True)


def lab_menu(ui: Ui, course: Course, answers: Answers, page: int, go: Callable[[int], None]) -> Markup:
    """In place of the diagram: the way back to the tour, and each exercise with its mark."""
    stations = [tag("li", ui.button(f"← {course.words['tour']}", partial(setattr, ui.settings, "lab", 0), name="tour"))]
    for number, lesson in enumerate(course.lessons, 1):
        head = f"{number} ✓" if answers.is_right(lesson) else str(number)
        box = [tag("b", head), " ", tag("span", lesson.title)]
        button = ui.button(box, partial(go, number), name=f"exercise {number}", aria_label=f"{head} {lesson.title}")
        stations.append(tag("li", button, aria_current="step" if number == page else None))
    return tag("ol.journey.lab", stations)


def undo_offer(ui: Ui, words: dict[str, str], recall: Callable[[], None]) -> Markup:
    return offer(words["forgotten"], ui.button(words["undo"], recall, name="undo"))


def broken_card(lesson: Lesson) -> Markup:
    advice = tag("p", "Mend the file, check it with ", tag("code", "krop lessons --check"), ", and start krop again.")
    faults = warnings([str(fault) for fault in lesson.faults])
    return tag(".card.lesson.whole.stack", tag("h2", "This lesson cannot be shown"), faults, advice)


def lesson_card(ui: Ui, course: Course, lesson: Lesson, beat: int, asking: Asking | None) -> Markup:
    """Only the beat with the question has `asking`."""
    sections = lesson.beats[beat - 1].text, lesson.question, lesson.answer
    text, question, answer = markdown(sections, course.glossary, ui.in_dashboard or ui.offline)
    ui.parts |= lesson.images
    counter = len(lesson.beats) > 1 and tag("p.beat", f"{beat} / {len(lesson.beats)}")
    opening = [counter, tag("h2", lesson.title), tag(".teaching", text)]
    if not asking:
        return tag(".card.lesson", opening, data_key=lesson.file)
    return tag(
        ".card.lesson.revealed" if ui.settings.reveal else ".card.lesson",
        opening,
        tag(".question", tag("h3", lesson.question_heading), question),
        asking.render(ui, course, answer),
        data_key=lesson.file,
    )


def course_as_text(course: Course) -> Markup:
    """Every lesson on one page, which needs no script. Each answer is folded away."""
    words = course.words
    cards = []
    for page, lesson in enumerate(course.lessons, 1):
        sections = (lesson.question, lesson.answer, *(beat.text for beat in lesson.beats))
        question, answer, *texts = markdown(sections, Glossary({}), False)
        choices = tag("ol", [tag("li", with_formulas(choice)) for choice in lesson.choices])
        right = bool(lesson.choices) and tag("p", tag("b", with_formulas(lesson.choices[lesson.correct - 1])))
        content = [
            tag("h2", f"{page}. {lesson.title}"),
            texts[: lesson.asks],
            tag(".question", tag("h3", lesson.question_heading), question, choices),
            tag("details", tag("summary", words["answer"]), right, answer),
            texts[lesson.asks :],
        ]
        card = str(tag("section.card.lesson", content))
        for name, address in lesson.images.items():  # without scripts, there are no parts
            card = card.replace(f'data-part="{escape(name)}"', f'src="{address}"')
        cards.append(Markup(card))
    return tag(".krop.stack.text-only", tag("p.warning", words["text_only"]), cards)


def score(course: Course, answers: Answers) -> str:
    marks = [answers.is_right(lesson) for lesson in course.lessons if not lesson.faults]
    return course.score(marks.count(True), len(marks) - marks.count(None))


def summary_card(
    ui: Ui, course: Course, answers: Answers, go: Callable[[int], None], restart: Callable[[], None]
) -> Markup:
    words = course.words
    lines: list[Any] = []
    for page, lesson in enumerate(course.lessons, 1):
        mark, name = _MARKS[answers.is_right(lesson)]
        title = ui.button(f"{page}. {lesson.title}", partial(go, page), "link", name=f"page {page}")
        result = tag(f"span.{name}", mark, role="img", aria_label=words[name])
        lines.append(tag("li", result, title, tag("span", with_formulas(lesson.takeaway))))
    again = ui.button(words["start_again"], restart, name="start again")
    has_lab = bool(course.exercises) and not ui.offline
    lab = has_lab and ui.button(words["lab"], partial(setattr, ui.settings, "lab", 1), "primary", "lab")
    return tag(".card.lesson.whole", tag("h2", words["summary"]), tag("ul.recap", lines), tag(".ticks", lab, again))
