"""The tour's texts on screen: the diagram, a lesson, a broken lesson and the summary."""

from collections.abc import Callable
from functools import partial
from typing import Any

from markupsafe import Markup, escape

from ..._state import Glossary
from ..._widgets import Ui, markdown, tag, warnings, with_formulas
from .answers import Answers
from .course import Course
from .lessons import Lesson
from .pictures import STAGES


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


def broken_card(lesson: Lesson) -> Markup:
    advice = tag("p", "Mend the file, check it with ", tag("code", "krop lessons --check"), ", and start krop again.")
    faults = warnings([str(fault) for fault in lesson.faults])
    return tag(".card.lesson.whole.stack", tag("h2", "This lesson cannot be shown"), faults, advice)


def lesson_card(
    ui: Ui, course: Course, lesson: Lesson, beat: int, guess: int | None, choose: Callable[[int | None], None]
) -> Markup:
    """`choose` gets the place of a choice, or None to ask again."""
    words = course.words
    revealed = ui.settings.reveal
    sections = lesson.beats[beat - 1].text, lesson.question, lesson.answer
    text, question, answer = markdown(sections, course.glossary, ui.in_dashboard or ui.offline)
    ui.parts |= lesson.images
    counter = len(lesson.beats) > 1 and tag("p.beat", f"{beat} / {len(lesson.beats)}")
    opening = [counter, tag("h2", lesson.title), tag(".teaching", text)]
    if beat != lesson.asks:
        return tag(".card.lesson", opening, data_key=lesson.file)
    choices = [_choice(ui, lesson, place, guess, choose) for place in range(1, len(lesson.choices) + 1)]
    again = revealed and ui.button(words["ask_again"], partial(choose, None), "quiet", name="ask again")
    return tag(
        ".card.lesson.revealed" if revealed else ".card.lesson",
        opening,
        tag(".question", tag("h3", lesson.question_heading), question),
        tag(".choices", choices, again or None),
        tag(".answer", [_verdict(words, lesson, guess), answer] if revealed else None, aria_live="polite"),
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
        right = tag("p", tag("b", with_formulas(lesson.choices[lesson.correct - 1])))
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


def _choice(ui: Ui, lesson: Lesson, place: int, guess: int | None, choose: Callable[[int], None]) -> Markup:
    """The choices stay after the answer, and so does the keyboard's focus."""
    revealed = ui.settings.reveal
    kind = "" if not revealed else "right" if place == lesson.correct else "wrong" if place == guess else ""
    label = with_formulas(lesson.choices[place - 1])
    return ui.button(label, partial(choose, place), kind, f"choice {place}", enabled=not revealed, data_keys=place)


def _verdict(words: dict[str, str], lesson: Lesson, guess: int | None) -> Markup:
    verdict = guess and tag("p.verdict", f"✓ {words['right']}" if guess == lesson.correct else f"✗ {words['wrong']}")
    right = tag("p", f"{words['answer']} ", tag("b", with_formulas(lesson.choices[lesson.correct - 1])))
    return tag(".outcome", verdict, right)


def score(course: Course, answers: Answers) -> str:
    guesses = [(answers.to(lesson), lesson.correct) for lesson in course.lessons if not lesson.faults]
    right = sum(guess == correct for guess, correct in guesses)
    return course.score(right, sum(guess is not None for guess, _ in guesses))


def summary_card(
    ui: Ui, course: Course, answers: Answers, go: Callable[[int], None], restart: Callable[[], None]
) -> Markup:
    words = course.words
    lines: list[Any] = []
    for page, lesson in enumerate(course.lessons, 1):
        guess = answers.to(lesson)
        mark, name = (
            ("–", "skipped") if guess is None else ("✓", "right") if guess == lesson.correct else ("✗", "wrong")
        )
        title = ui.button(f"{page}. {lesson.title}", partial(go, page), "link", name=f"page {page}")
        lines.append(
            tag(
                "li",
                tag(f"span.{name}", mark, role="img", aria_label=words[name]),
                title,
                tag("span", with_formulas(lesson.takeaway)),
            )
        )
    again = ui.button(words["start_again"], restart, name="start again")
    return tag(".card.lesson.whole", tag("h2", words["summary"]), tag("ul.recap", lines), again)
