"""A default memory is right or refuses. benchmarks/promise.py runs the same comparison for far longer."""

import itertools
import json
import re
import sys

import pytest
from numpy.testing import assert_allclose

import against_a_dict
import kropcore as kc
from against_a_dict import PAPERS, readable, reloaded
from kropcore._memories import joint, keys
from kropdash import CAPITALS


def pairs(M, words=None):
    return {f"k{i}": f"v{i % (words or M)}" for i in range(M)}


def filled(truth, name="krop", K=10, seed=0, **options):
    memory = kc.Memory(kc.codebook(name, K), seed, **options)
    memory.update(truth)
    return memory


def by_hand(memory, truth):
    rows = memory.book.rows([memory.vocabulary[word] for word in truth.values()])
    return kc.bundle(kc.bind([memory.key_vector(key) for key in truth], rows))


@pytest.fixture
def decodes(monkeypatch):
    """An entry for each run of message passing."""
    runs, run = [], joint.rounds_under
    monkeypatch.setattr(joint, "rounds_under", lambda *given, **options: runs.append(1) or run(*given, **options))
    return runs


@pytest.mark.parametrize("values", against_a_dict.VALUES)
@pytest.mark.parametrize(
    ("book", "options"),
    [
        ({"name": "krop", "K": 8}, {}),
        ({"name": "krop", "K": 6}, {"binding": "map"}),
        ({"name": "sylvester", "K": 6}, {}),
        ({"name": "golay", "K": 3}, {}),
        ({"name": "golay", "N": 99, "size": 500}, {"keys": "normal"}),
        ({"name": "binary", "K": 5, "dtype": "float32"}, {"weights": "tapered"}),
    ],
    ids=lambda each: "-".join(map(str, each.values())),
)
@pytest.mark.slow
def test_it_agrees_with_a_dict_up_to_and_past_its_limit(book, options, values):
    book = kc.codebook(**book)
    counts = against_a_dict.run(book, values, 1, 30, max(2, book.N // 12), **options)
    assert counts["store"] and counts["reads"] > 20
    assert counts["refused store"] or values != "distinct" or options


@pytest.mark.parametrize("truth", [CAPITALS[:24], CAPITALS[:50], CAPITALS, pairs(8, 2), pairs(100, 2)], ids=len)
def test_the_default_gives_everything_back(truth):
    memory = filled(truth)
    assert (memory.read_method, memory.among) == ("checked", "words")
    assert dict(reloaded(memory)) == reloaded(memory).read_all() == dict(truth)
    key, word = next(iter(dict(truth).items()))
    reading = reloaded(memory).read(key)
    assert (reading.value, reading.doubtful, reading.score) == (word, False, pytest.approx(1, abs=0.4))


@pytest.mark.parametrize(("M", "steps"), [(40, 400), pytest.param(150, 150, marks=pytest.mark.slow)])
def test_overwrites_leave_no_wear(M, steps, rng):
    memory, truth = filled(CAPITALS[:M]), dict(CAPITALS[:M])
    for step, place in enumerate(rng.integers(M, size=steps)):
        memory[CAPITALS[place][0]] = truth[CAPITALS[place][0]] = f"word {step}"
    assert dict(reloaded(memory)) == truth
    assert_allclose(memory.trace, by_hand(memory, truth), atol=1e-9)


@pytest.mark.parametrize("M", [100, 300])
def test_a_refused_update_changes_nothing_and_names_an_N_that_does(M):
    memory, more = filled(pairs(5), K=8), pairs(M) | {"k0": "changed"}
    twin, before = memory.copy(), memory.to_bytes()
    with pytest.raises(kc.MemoryFullError, match=f"{M} pairs") as refusal:
        memory.update(more)
    with pytest.raises(kc.NotTextError):
        memory.update(fine="word", wrong=3)
    assert memory.to_bytes() == before
    memory["later"] = twin["later"] = "word"
    assert memory.vocabulary == twin.vocabulary
    assert filled(more, K=int(re.search(r"K = (\d+)", str(refusal.value))[1])) == more


def test_an_unreadable_key_is_not_hidden_or_subtracted():
    memory = filled(pairs(30)).damaged(noise=3)
    before = memory.to_bytes()
    for action in (memory.get, memory.read, memory.pop, lambda key: memory.update({key: "new"})):
        with pytest.raises(kc.UnreadableError, match=r"'k3'.*damaged.*larger memory"):
            action("k3")
    with pytest.raises(kc.MemoryFullError, match="unreadable"):
        memory["more"] = "word"
    assert memory.to_bytes() == before
    assert not kc.probes.recall(memory, pairs(30)).read.any()


@pytest.mark.parametrize("truth", [pairs(1), pairs(5, 1), pairs(5)], ids=len)
def test_even_a_lone_word_must_be_in_the_trace(truth, rng):
    memory = filled(truth)
    for trace in (0 * memory.trace, -memory.trace, rng.normal(size=1024), filled(truth, seed=1).trace):
        memory.trace = trace
        assert readable(memory) == {}


@pytest.mark.parametrize(("M", "zeroed", "noise"), [(8, 0.5, 0), (8, 0, 1), (50, 0, 0.3), (150, 0.01, 0.1)])
def test_a_damaged_trace_gives_what_stands_clear_and_takes_writes(M, zeroed, noise):
    truth, memory = pairs(M), filled(pairs(M)).damaged(zeroed, noise)
    memory.trace *= 3
    for each in (memory, truth):
        each["k0"] = "new"
        del each["k1"]
    assert dict(reloaded(memory)) == truth


def test_a_key_with_two_values_is_unreadable():
    memory, other = filled(pairs(8)), filled(pairs(8))
    other["k0"] = "v1"
    memory.trace += by_hand(other, {"k0": "v1"})
    assert readable(memory) == {key: word for key, word in pairs(8).items() if key != "k0"}


def test_rows_that_damage_has_made_alike_are_unreadable():
    book = kc.codebook("golay", 8)
    memory = kc.Memory(book, binding="map")
    for word in range(256):
        memory["key"] = str(word)
    memory.trace[128:] = 0
    assert readable(memory) == {}


@pytest.mark.parametrize(("name", "K", "binding"), [("sylvester", 4, "hrr"), ("krop", 3, "map"), ("golay", 3, "map")])
def test_a_trace_with_two_answers_gives_neither(name, K, binding):
    refused = 0
    for seed in range(60):
        truth = pairs(2 + seed % 5, 2 + seed % 3)
        memory = filled(truth, name, K, seed, read="single", binding=binding)
        memory.read_method = "checked"
        assert readable(memory).items() <= truth.items()
        refused += readable(memory) != truth
    assert 0 < refused < 60


def test_equal_rows_are_not_both_held():
    vectors = kc.normalize(kc.random_vectors(3, 256, seed=0))[[0, 0, 1, 2]]
    memory = kc.Memory(kc.codebook_from(vectors, names=["a", "same", "b", "c"]))
    memory.update(one="a", two="b")
    with pytest.raises(kc.MemoryFullError):
        memory["three"] = "same"


def test_a_row_goes_to_another_word_only_when_no_fresh_one_is_left():
    memory, rows = filled({"fixed": "kept"}, K=8), []
    for step in range(600):
        memory["key"] = f"word {step}"
        rows.append(memory.vocabulary[f"word {step}"])
        memory = reloaded(memory) if step % 97 == 0 else memory
    assert len(set(rows[:255])) == len(set(rows[255:510])) == 255
    assert reloaded(memory) == {"fixed": "kept", "key": "word 599"}


def test_an_earlier_trace_gives_the_earlier_words():
    memory = filled(pairs(20))
    earlier = memory.trace.copy()
    memory.update(k0="new", k1="v2")
    memory.trace = earlier
    assert memory == pairs(20)


def test_a_file_does_not_tell_which_key_holds_which_word():
    files = []
    for truth in (pairs(150), dict(zip(pairs(150), reversed(pairs(150).values()), strict=True))):
        memory = filled(pairs(150))
        memory.update(truth)
        files.append(json.loads(memory.to_bytes())["memory"])
    assert [name for name in files[0] if files[0][name] != files[1][name]] == ["trace"]


def test_joint_reads_are_run_only_where_they_are_needed(decodes):
    memory = filled({}, K=12)
    for key, word in pairs(16).items():
        memory[key] = word
    assert (reloaded(memory), len(decodes)) == (pairs(16), 0)

    memory = filled({})
    for key, word in [*pairs(100).items(), *pairs(100, 90).items()]:
        memory[key] = word
    assert memory == pairs(100, 90)
    assert len(decodes) <= 1

    decodes.clear()
    assert (filled(CAPITALS), len(decodes)) == (dict(CAPITALS), 1)


def test_a_memory_too_large_for_message_passing_is_still_right_or_refuses(monkeypatch):
    monkeypatch.setattr("kropcore._checks.MAX_BYTES", 2**17)
    memory, truth = filled({}), {}
    with pytest.raises(kc.MemoryFullError):
        for key, word in pairs(200).items():
            memory[key] = truth[key] = word
    assert len(truth) > 40
    assert reloaded(memory) == truth


def interrupted(action, line):
    """Whether it was still running at that line of the engine, where Ctrl+C then came."""
    lines = itertools.count()

    def trace(frame, event, _):
        if event == "line" and next(lines) == line:
            raise KeyboardInterrupt
        return trace if "kropcore" in frame.f_code.co_filename else None

    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(None)
    return False


@pytest.mark.parametrize("options", [{}, PAPERS, {"read": "joint"}], ids=["checked", "single", "joint"])
@pytest.mark.parametrize("is_held", [False, True])
@pytest.mark.parametrize("change", [lambda each: each.update(k0="new", more="v1"), lambda each: each.__delitem__("k1")])
@pytest.mark.slow
def test_a_change_is_whole_or_absent_wherever_ctrl_c_comes(options, is_held, change, monkeypatch):
    original, after = filled(pairs(2), "golay", 8, **options), pairs(2)
    change(after)
    # Unlike a real signal, a tracer can come just before a lock is let go, so the shared cache is kept out of it.
    monkeypatch.setattr(keys, "CACHE", keys.KeyCache())
    for line in itertools.count():
        memory = original.copy()
        assert memory["k0"] == "v0"
        held = memory.trace if is_held else None
        if not interrupted(lambda memory=memory: change(memory), line):
            break
        monkeypatch.setattr(keys, "CACHE", keys.KeyCache())
        found = dict(memory)
        assert found in (pairs(2), after)
        assert_allclose(memory.trace if held is None else held, by_hand(memory, found), atol=1e-9)
    assert line > 30


@pytest.mark.slow
def test_wrong_guesses_that_fit_the_noise_do_not_vouch_for_another():
    """With this seed, 134 tapered pairs get noise, and 87 wrong guesses explain most of the trace."""
    counts = against_a_dict.run(kc.codebook("krop", 9), "skewed", 340, 50, 10, weights="tapered")
    assert counts["damaged reads"] > 134
