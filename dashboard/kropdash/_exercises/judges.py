"""One function for each exercise. It raises `WrongAnswer`, or returns if the answer is right.

A judge makes again what it needs of its notebook, so it works whatever the student has done to the variables there.
"""

import itertools
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import kropcore as kc

from .._state import CAPITALS
from .._views.codebook import CodebookView
from .._views.words.view import WordsView
from .answers import WrongAnswer, as_number, as_vector, require_answer, require_K, require_number, wrong_type

# 1. A memory of words


def _three_pairs() -> tuple[kc.Codebook, NDArray[Any], NDArray[Any]]:
    """The notebook's `book`, `keys` and `trace`."""
    book = kc.codebook("krop", K=10)
    keys = np.random.default_rng(0).normal(size=(3, book.N)) / np.sqrt(book.N)
    pairs = kc.bind(keys, book.rows([5, 70, 900]))
    return book, keys, kc.bundle(pairs)


def smallest_memory(answer: object) -> None:
    truth = dict(CAPITALS[:48])
    for K in itertools.count(6):
        memory = kc.Memory(kc.codebook("krop", K=K), read="single", keys="normal", among="rows")
        memory.update(truth)
        if kc.probes.recall(memory, truth).right.all():
            break
    require_K(answer, K)


def overwritten_trace(answer: object) -> None:
    book, keys, trace = _three_pairs()
    given = as_vector(answer, book.N)
    old = kc.bind(keys[1], book.rows(70))
    new = kc.bind(keys[1], book.rows(300))
    noisy = kc.unbind(trace, keys[1])
    if np.allclose(given, trace - old + new, atol=1e-6):
        return
    if np.allclose(given, trace + new, atol=1e-6):
        raise WrongAnswer("The old pair is still in the trace. Subtract it.")
    if np.allclose(given, trace - kc.bind(keys[1], noisy) + new, atol=1e-6):
        raise WrongAnswer("You subtracted the noisy read, which disturbs the other pairs. Clean it up first.")
    reads = book.cleanup(kc.unbind(given, keys)).tolist()
    if reads == [5, 300, 900]:
        raise WrongAnswer("The keys read the right rows, but the trace is not just the sum of those three pairs.")
    raise WrongAnswer(f"The three keys should read the rows [5, 300, 900], but they read {reads}.")


def threshold_for_strangers(answer: object) -> None:
    threshold = as_number(answer)
    book, keys, trace = _three_pairs()
    strangers = kc.random_vectors(100, book.N, seed=1)
    stored_scores = book.scores(kc.unbind(trace, keys)).max(axis=1)
    stranger_scores = book.scores(kc.unbind(trace, strangers)).max(axis=1)
    if missed := np.sum(stored_scores < threshold):
        raise WrongAnswer(f"{threshold:g} is too high: it turns away {missed} of the 3 stored keys.")
    if admitted := np.sum(stranger_scores >= threshold):
        raise WrongAnswer(f"{threshold:g} is too low: it lets in {admitted} of the 100 strangers.")


# 2. The codebook


def weights_of_rows(answer: object) -> None:
    weights = as_vector(answer, 8)
    small = kc.codebook("krop", K=3, thetas=np.radians([30, 70, 110]))
    combined = small.combine(weights)
    if not np.allclose(combined, np.arange(8), atol=0.02):
        raise WrongAnswer(f"Those weights combine to {combined.round(2).tolist()}, and not to 0, 1, …, 7.")


def sylvesters_angle(answer: object) -> None:
    angle = as_number(answer)
    sylvester = kc.codebook("sylvester", K=3).matrix()

    def distance(theta: float) -> float:
        matrix = kc.codebook("krop", K=3, thetas=[theta] * 3).matrix()
        return float(np.abs(matrix - sylvester).max())

    if distance(angle) < 0.01:
        return
    if distance(np.radians(angle)) < 0.01:
        raise WrongAnswer("That is the angle in degrees. Give it in radians.")
    raise WrongAnswer(f"At that angle, an entry differs from Sylvester's by {distance(angle):.2f}.")


def noise_that_breaks_cleanup(answer: object) -> None:
    factor = as_number(answer)
    large = kc.codebook("krop", K=20)
    noise = np.random.default_rng(0).normal(size=large.N) / np.sqrt(large.N)
    scores = large.scores(noise)
    gap = scores.max() - scores[123_456]  # the row leads by 1, and each unit of noise takes this much of that lead
    require_number(factor, 1 / gap, tolerance=0.05)


# 3. The paper's experiments


def better_angles(answer: object) -> None:
    thetas = as_vector(answer, 8)
    papers = kc.experiments.capacity("krop", K=8, M=8, trials=100)
    yours = kc.experiments.capacity("krop", K=8, M=8, trials=100, thetas=thetas)
    goal = (1 - papers.retrieval_rate.mean()) / 2
    wrong = 1 - yours.retrieval_rate.mean()
    if wrong > goal + 1e-9:
        raise WrongAnswer(f"With those angles {wrong:.2%} of the reads are wrong. The goal is at most {goal:.2%}.")


def smallest_stable_memory(answer: object) -> None:
    for K in itertools.count(6):
        rows = kc.experiments.mutable("cleanup", K=K, M=8, steps=100, trials=5)
        if rows.query("step == 100").retrieval_rate.min() == 1:
            break
    require_K(answer, K)


def capacity_by_trials(answer: object) -> None:
    given = as_vector(answer, 2)
    for trials, number in zip((3, 300), given, strict=True):
        rows = kc.experiments.capacity("krop", K=10, M=[4, 8, 16, 32], trials=trials)
        right = kc.experiments.capacity_curve(rows).capacity.item()
        try:
            require_number(number, right)
        except WrongAnswer as fault:
            raise WrongAnswer(f"For {trials} trials, {fault}") from None


# 4. The dashboard in a notebook


def words_of_your_own(answer: object) -> None:
    if not isinstance(answer, WordsView):
        raise wrong_type(answer, "a WordsView")
    if not answer.settings.table:
        raise WrongAnswer("The view still shows the capitals. Give its settings a `table`.")
    reads = answer.wait().data
    if len(reads) < 5:
        raise WrongAnswer(f"The view stores only {len(reads)} of the 5 pairs wanted. Look at its `table` and its `M`.")
    if wrong := len(reads) - reads.right.sum():
        raise WrongAnswer(f"The view gets {wrong} of its {len(reads)} reads wrong. Raise K.")


def two_codebooks(answer: object) -> None:
    if not isinstance(answer, list | tuple):
        raise wrong_type(answer, "a list of two views")
    if len(answer) != 2 or not all(isinstance(each, CodebookView) for each in answer):
        kinds = ", ".join(type(each).__name__ for each in answer)
        raise WrongAnswer(f"The answer should be two CodebookViews, but it is [{kinds}].")
    left, right = answer
    if left.settings is right.settings:
        raise WrongAnswer("The views share one Settings, so they move together. Give each its own.")
    if left.settings.K != right.settings.K:
        raise WrongAnswer("The views should have the same K.")
    if left.wait().data.equals(right.wait().data):
        raise WrongAnswer("The views show the same matrix. Give them different angles.")


# 5. Beyond the paper


def hurt_most_by_one_value(answer: object) -> None:
    names = ("krop", "sylvester", "normal", "golay")
    if not isinstance(answer, str):
        raise wrong_type(answer, "the name of a codebook")
    if answer not in names:
        raise WrongAnswer(f"The answer should be one of {', '.join(names)}.")
    losses = {}
    for name in names:
        rows = kc.experiments.capacity(name, K=8, M=8, trials=50, values=["uniform", "same"])
        rates = rows.groupby("values").retrieval_rate.mean()
        losses[name] = rates["uniform"] - rates["same"]
    if losses[answer] < max(losses.values()):
        raise WrongAnswer(f"The rate of {answer} falls by {losses[answer]:.2f}, and another codebook's falls further.")


def noise_that_a_joint_read_survives(answer: object) -> None:
    noise = as_number(answer)
    truth = dict(CAPITALS[:120])
    memory = kc.Memory(kc.codebook("golay", K=10), read="joint", keys="normal", among="rows")
    memory.update(truth)
    with warnings.catch_warnings(action="ignore", category=kc.UnverifiedReadWarning):
        survived = [each for each in (0.1, 0.2, 0.3, 0.4, 0.5) if memory.damaged(noise=each).read_all() == truth]
    require_number(noise, max(survived))


# 6. Records, sequences and analogies

_USA = "Country * USA + Capital * Washington + Currency * Dollar"
_MEXICO = "Country * Mexico + Capital * MexicoCity + Currency * Peso"


def _countries(codebook: str = "golay", seed: int = 0) -> kc.Vocabulary:
    vocabulary = kc.Vocabulary(kc.codebook(codebook, K=10), seed=seed)
    vocabulary.add("USA", "Mexico", "Washington", "MexicoCity", "Dollar", "Peso")
    vocabulary.add_roles("Country", "Capital", "Currency")
    return vocabulary


def nested_record(answer: object) -> None:
    v = _countries()
    v.add_roles("Home", "Holiday")
    record = v.symbol(as_vector(answer, 1024))
    for role, capital in (("Home", "Washington"), ("Holiday", "MexicoCity")):
        read = record * ~v[role] * ~v["Capital"]
        if kc.cosine(read, v[capital]) < 0.2:
            raise WrongAnswer(f"Unbinding {role} and then Capital should give {capital}, but it does not.")
    if kc.cosine(record, v.parse(f"Home * ({_USA}) + Holiday * ({_MEXICO})")) < 0.99:
        raise WrongAnswer("The capitals are there, but the record should hold both whole countries, and nothing else.")


def analogies_on_krop(answer: object) -> None:
    count = as_number(answer)
    successes = 0
    for seed in range(10):
        v = _countries("krop", seed)
        analogy = v.parse(f"Dollar * ~({_USA}) * ({_MEXICO})")
        successes += v.cleanup(analogy) == "Peso"
    require_number(count, successes)


def moved_scene(answer: object) -> None:
    v = _countries()
    v.add("Mon", "Tue", "Wed", "Thu", "Fri", "Cat", "Dog")  # a name's row depends on the names before it
    v.add_roles("X")
    scene = v.symbol(as_vector(answer, 1024))
    positions = np.linspace(-10, 10, 201)
    places = kc.power(v["X"], positions)
    for animal, wanted in (("Cat", 4.0), ("Dog", 0.2)):
        similarity = kc.cosine(scene * ~v[animal], places)
        if similarity.max() < 0.3:
            raise WrongAnswer(f"{animal} is nowhere between -10 and 10.")
        found = positions[similarity.argmax()]
        if abs(found - wanted) > 0.15:
            raise WrongAnswer(f"{animal} is at {found:.1f}, and should be at {wanted:.1f}.")


# 7. Learning through the codebook. These need no PyTorch.


def _classes() -> kc.Codebook:
    return kc.codebook("golay", K=6, size=1000)


def parameters_saved(answer: object) -> None:
    count = as_number(answer)
    book = _classes()
    hidden = 512
    outputs_saved = book.size - book.N
    if count == hidden * outputs_saved:
        raise WrongAnswer("That counts the weights alone. Each output has a bias too.")
    require_number(count, (hidden + 1) * outputs_saved)


def ten_more_classes(answer: object) -> None:
    if not isinstance(answer, kc.Codebook):
        raise wrong_type(answer, "a codebook from kc.codebook")
    book = _classes()
    wanted = (book.size + 10, book.N)
    shape = (answer.size, answer.N)
    if shape != wanted:
        raise WrongAnswer(f"Its matrix should have the shape {wanted}, but its shape is {shape}.")
    if not np.allclose(answer.matrix()[: book.size], book.matrix(), atol=1e-6):
        raise WrongAnswer("The old classes have other rows now, so the encoder would have to learn them again.")


# 8. An app of your own


def largest_load(answer: object) -> None:
    if not callable(answer):
        raise wrong_type(answer, "a function")
    by_load = kc.experiments.capacity(["krop", "normal"], K=7, M=[1, 2, 4, 8, 16, 32], trials=10)
    by_size = kc.experiments.capacity("krop", K=[9, 10], M=8, trials=10)
    data = pd.concat([by_load.assign(plot="M"), by_size.assign(plot="N")], ignore_index=True)
    data["series"] = data["codebook"]
    rates = data.query("plot == 'M' and series == 'krop'").groupby("M").retrieval_rate.mean()
    for rate in (0.9, 0.75, 0.6, 0.5):
        result = answer(data.copy(), rate)
        if result is not None:  # a function that forgets to return has been written, so it is told of its type
            require_answer(result)
        try:
            require_number(as_number(result), rates[rates >= rate].index.max())
        except WrongAnswer as fault:
            advice = 'Return one M, from the mean rates of the rows whose plot is "M" and whose series is "krop".'
            raise WrongAnswer(f"Your function was tried with a rate of {rate}. {fault} {advice}") from None


JUDGES: dict[str, Callable[[object], None]] = {
    "1.1": smallest_memory,
    "1.2": overwritten_trace,
    "1.3": threshold_for_strangers,
    "2.1": weights_of_rows,
    "2.2": sylvesters_angle,
    "2.3": noise_that_breaks_cleanup,
    "3.1": better_angles,
    "3.2": smallest_stable_memory,
    "3.3": capacity_by_trials,
    "4.1": words_of_your_own,
    "4.2": two_codebooks,
    "5.1": hurt_most_by_one_value,
    "5.2": noise_that_a_joint_read_survives,
    "6.1": nested_record,
    "6.2": analogies_on_krop,
    "6.3": moved_scene,
    "7.1": parameters_saved,
    "7.2": ten_more_classes,
    "8.1": largest_load,
}
