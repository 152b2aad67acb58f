import contextlib
import io
import os
import threading

import pytest

import kropcore as kc
from kropcore._formats import read_bytes

CONTENT = bytes(range(256)) * 4096  # far more than a pipe holds at once


@pytest.fixture(params=[-1, 0], ids=["buffered", "raw"])
def pipe(request):
    reading, writing = os.pipe()

    def feed():
        with contextlib.suppress(OSError), open(writing, "wb") as file:  # the reader may stop early
            file.write(CONTENT)

    feeder = threading.Thread(target=feed)
    feeder.start()
    with open(reading, "rb", buffering=request.param) as file:
        yield file
    feeder.join()


@pytest.mark.parametrize("limit", [len(CONTENT), 2**62])
def test_a_pipe_is_read_whole(pipe, limit):
    assert read_bytes(pipe, limit) == CONTENT


@pytest.mark.parametrize("limit", [10, len(CONTENT) - 1])
def test_a_pipe_is_held_to_the_limit(pipe, limit):
    with pytest.raises(kc.LimitError, match="larger than the limit"):
        read_bytes(pipe, limit)


@pytest.mark.parametrize("content", [b"", b"small"])
def test_a_small_file_does_not_allocate_the_limit(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    assert read_bytes(tmp_path / "file", 2**62) == content


@pytest.mark.parametrize("source", [io.StringIO("k,v"), b"k,v", None])
def test_what_is_no_binary_file_is_refused(source):
    with pytest.raises(kc.ParameterError, match="binary mode"):
        kc.read_pairs(source)
