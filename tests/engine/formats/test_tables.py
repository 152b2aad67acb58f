import csv
import io

import pytest

import kropcore as kc

PAIRS = [("Côte d’Ivoire", "NA"), ("null", "007"), ("a,b;c", "1.50"), ('say "hi"', "two\nlines"), ("=1+1", "€")]


def read(content, **options):
    return kc.read_pairs(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("lead", ["", "sep={d}{e}", "My table{e}{e}", "Capitals, 2024{e}{e}"])
def test_tables_as_people_save_them(encoding, delimiter, end, lead):
    text = io.StringIO(lead.format(d=delimiter, e=end), newline="")
    text.seek(0, io.SEEK_END)
    rows = [("key", "value"), PAIRS[0], ("", ""), *PAIRS[1:]]
    quoting = csv.QUOTE_ALL if end == "\r" else csv.QUOTE_MINIMAL
    csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
    assert read(text.getvalue().encode(encoding)) == PAIRS


@pytest.mark.parametrize(
    "text",
    [
        ",Title,,,\n,,,,\n,k,,v,\n,a,,1,\n,b,,2,\n,,,,",
        "k, v\n a , 1\nb, 2\n\n\x1a",
        ",v\na,1\nb,2",
        "sep=|\nk|v\na|1\nb|2",
    ],
)
def test_padding_is_ignored(text):
    assert read(text) == [("a", "1"), ("b", "2")]


def test_decimal_commas_and_no_header(tmp_path):
    assert read("k;v\na;1,5\nb;2,5\n") == [("a", "1,5"), ("b", "2,5")]
    (tmp_path / "t.csv").write_text("a,1\nb,2")
    assert kc.read_pairs(tmp_path / "t.csv", header=False) == [("a", "1"), ("b", "2")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("k,v\na,1\n\na,2\n", "Line 4 repeats the key 'a' of line 2"),
        ('k,v\n"x\ny",1\nb\n', "Line 4 .*lacks"),
        ("k,v\na,1\nb,2,3\n", "Line 3 has 3 cells"),
        ('k,v\na,1\nb,"2\nc,3\n', "Line 3 has a quote"),
        ("a;1,5\nb;2,5\n", "Line 1 .*commas and also at semicolons"),
        ("Capitals, 2024\nk,v\na,1\n", "Line 1 could be a title"),
        ("k,v\na,1\nk,v\n", "Line 3 repeats the header"),
        ("k,v\n", "no pairs follow"),
        ("one\ntwo\n", "1 column"),
        (" \n", "empty"),
        (",,\n", "0 column"),
        (b"k,v\n\0\1", "Line 2 holds control"),
        (b"PK\x03\x04", "workbook"),
        ("k,v\nМосква,1".encode("cp1251"), "Line 2 is neither"),
        ("k,v\né,è\n".encode() + b"\xe9,1", "Line 3 has bytes"),
    ],
)
def test_a_fault_names_its_line(content, message):
    with pytest.raises(kc.FileFormatError, match=message):
        read(content)


def test_the_size_limit():
    with pytest.raises(kc.LimitError, match="limit of 10 bytes"):
        read("k,v\na,1\nb,2\n", max_bytes=10)
