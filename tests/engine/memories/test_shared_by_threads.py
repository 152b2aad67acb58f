import copy
import io
import pickle
import sys
from concurrent import futures

import pytest
from numpy.testing import assert_allclose

import kropcore as kc

COPIES = {
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    "pickle": lambda memory: pickle.loads(pickle.dumps(memory)),  # noqa: S301 - its own bytes
    "save": lambda memory: kc.Memory.load(io.BytesIO(memory.to_bytes())),
}


@pytest.fixture(autouse=True)
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(before)


def together(*jobs):
    with futures.ThreadPoolExecutor(len(jobs)) as pool:
        return [future.result() for future in [pool.submit(job) for job in jobs]]


def test_writers_of_one_key_leave_one_pair():
    memory = kc.Memory(kc.codebook(K=10))
    together(*(lambda word=word: [memory.update(key=word) for _ in range(100)] for word in "abcd"))
    pair = kc.bind(memory.key_vector("key"), memory.book.rows(memory.vocabulary[memory["key"]]))
    assert_allclose(memory.trace, pair, atol=1e-9)


@pytest.mark.parametrize("make_copy", COPIES.values(), ids=COPIES)
def test_readers_and_copies_see_whole_pairs(make_copy):
    memory = kc.Memory(kc.codebook(K=10), among="words")
    memory["fixed"] = "fixed"

    def write(key):
        for _ in range(40):
            memory.setdefault(key, key)
            memory.pop(key, None)

    def read():
        for _ in range(20):
            assert all(key == value for key, value in [*memory.items(), *memory.read_all().items()])
            twin = make_copy(memory)
            assert twin.verify({key: key for key in twin})
            twin["own"] = "own"

    together(lambda: write("a"), lambda: write("a"), lambda: write("b"), read)
    assert memory == {"fixed": "fixed"}


def test_joint_rounds_do_not_see_later_writes():
    memory = kc.Memory(kc.codebook(K=8))
    memory.update(a="x", b="y")
    rounds = memory.joint_rounds()
    memory["c"] = "z"
    assert list(rounds)[-1].verified
