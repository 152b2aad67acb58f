import csv
import datetime
import io
import re
import zipfile

import openpyxl
import pytest

import kropcore as kc

PAIRS = [("Côte d’Ivoire", "NA"), ("null", "007"), ("a,b;c", "1.50"), ('say "hi"', "two\nlines"), ("=1+1", "€")]
CAPITALS = [("France", "Paris"), ("Peru", "Lima")]
WORDS = [("chat", "cat, tomcat"), ("chien", "dog, hound")]

pytestmark = pytest.mark.filterwarnings("error::kropcore.AmbiguousTableWarning")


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
    assert read(text.getvalue().encode(encoding), encoding="cp1252" if encoding == "cp1252" else None) == PAIRS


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
        (b"PK\x03\x04", "damaged workbook"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b'{"format": "krop-memory"}', "Memory.load"),
        ("k,v\nüber,1".encode("cp850"), "Line 2 has bytes .*'über' in cp850.*encoding="),
        ("k,v\nPeru,Lima".encode("utf-16-le"), "UTF-16 .*encoding="),
        ("k;v;n\nFrance;Paris;2,1\nPeru;Lima;9,7", "3 columns, split at semicolons .*0 'k', 1 'v', 2 'n'.*columns="),
        ("France;Paris;2,1\nPeru;Lima;9,7", "3 columns, split at semicolons"),
        ("Curie, M.\tphysics\t1867\nTuring, A.\tlogic\t1912", "3 columns, split at tabs"),
        ("k,v,note\na,1,\nb,2,\nc,3,odd", "3 columns"),
        (",k,v\n1,a,b\n1,c,d", "3 columns"),
        ("id,k,v\n1,a,b\n2,c,d", "3 columns"),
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


@pytest.mark.parametrize(
    ("text", "options", "pairs"),
    [
        ("k;v;n\nFrance;Paris;2,1\nPeru;Lima;9,7\n", {"columns": (0, 1)}, CAPITALS),
        ("n;v;k\n2,1;Paris;France\n;Lima;Peru\nmean: 2,1;;\n", {"columns": ["k", "v"]}, CAPITALS),
        ("By,Ann\n\nk,n,v,m\nFrance,1,Paris,2\nPeru,3,Lima,4\n", {"columns": ("k", 2)}, CAPITALS),
        ("x\tchat\tcat, tomcat\ny\tchien\tdog, hound", {"columns": (1, 2), "header": False}, WORDS),
        (",k,v\n0,France,Paris\n1,Peru,Lima\n", {}, CAPITALS),
        (",k,v\n0,France,Paris\n1,Peru,Lima\n", {"columns": (1, 2)}, CAPITALS),
        (",v\n0,Paris\n1,Lima\n", {}, [("0", "Paris"), ("1", "Lima")]),
        ('"","k","v"\n"7","France","Paris"\n"3","Peru","Lima"\n', {}, CAPITALS),
        ('"k"\t"v"\n"1"\t"France"\t"Paris"\n"2"\t"Peru"\t"Lima"\n', {}, CAPITALS),
        ("| fr | en |\n|---|---|\n| chat | cat, tomcat |\n| chien | dog, hound |\n", {}, WORDS),
        ("# Pets, all\n\nfr | en\n:-- | --:\nchat | cat, tomcat\nchien | dog, hound\n\nThe end, now.", {}, WORDS),
        ("|   |   |\n|-|-|\n|a \\| b|or|\n", {}, [("a | b", "or")]),
        ("|France|Paris|\n|-|-|\n|Peru|Lima|\n", {"header": False}, CAPITALS),
        ('k,v\na,"|x|y|\n|-|-|\n|1|2|"\nb,2', {}, [("a", "|x|y|\n|-|-|\n|1|2|"), ("b", "2")]),
        ("fr: en\nchat: cat, tomcat\nchien: dog, hound\n", {}, WORDS),
        ("what:when\nnoon: 12:00\nrule: it: is\n", {}, [("noon", "12:00"), ("rule", "it: is")]),
        ("chat - cat, tomcat\nchien - dog, hound\n", {"separator": " - ", "header": False}, WORDS),
        ("chat\tcat, tomcat\nchien\tdog, hound\n", {"header": False}, WORDS),
        ('"Hi" there\tsalut\nbye\tadieu\n', {"header": False}, [('"Hi" there', "salut"), ("bye", "adieu")]),
        ("chat\tcat, tomcat;chien\tdog, hound;", {}, WORDS),
        ("#separator:tab\n#html:false\nFrance\tParis\nPeru\tLima\n", {}, CAPITALS),
        ("#separator:Pipe\n#deck column:1\n#tags column:4\nGeo|France|Paris|eu\nGeo|Peru|Lima|\n", {}, CAPITALS),
        ("#separator:;\n#columns:k;n;v\nFrance;1;Paris\nPeru;2;Lima\n", {"columns": ("k", "v")}, CAPITALS),
        ("#separator:tab\n#html:true\n<b>R&amp;D</b>\t1 &lt; 2<br>so\n", {}, [("R&D", "1 < 2\nso")]),
        ("k,\t v\nFrance\t,\tParis\nPeru\t,\tLima\n", {}, CAPITALS),
        ("```csv\nK,n,V\nFrance,1,Paris\nPeru,2,Lima\n```\n", {"columns": ("k", "v")}, CAPITALS),
        ("k;v;note\nFrance;Paris;\nPeru;Lima;\n", {}, CAPITALS),
        ("Capitals\n\nFrance,Paris\nPeru,Lima\n", {"header": False}, CAPITALS),
        ("k,v\na,1\n\nb,2\nc,3\nd,4", {}, [("a", "1"), ("b", "2"), ("c", "3"), ("d", "4")]),
        ("film,year\nAlien: Covenant,2017\n", {}, [("Alien: Covenant", "2017")]),
    ],
)
def test_other_shapes(text, options, pairs):
    assert read(text, **options) == pairs


@pytest.mark.parametrize(
    ("text", "options", "doubt", "first"),
    [
        ("k,\nFrance,Paris\nPeru,Lima", {}, r"Line 2 \('France', 'Paris'\) was taken as the header", ("Peru", "Lima")),
        ("By,Ann\n\nk,v\na,1\n", {}, "Line 1 .* an empty line follows it", ("k", "v")),
        ("a - x, y\nb - z, w\n", {"header": False}, "separator=' - '", ("a - x", "y")),
        ("a - x\nb - z\n", {}, "separator=' - '.*header=False", ("b", "z")),
        ("Curie, M.;physics;1867\nTuring, A.;logic;1912", {}, "separator=';'", ("Turing", "A.;logic;1912")),
        ("Name, first;Mark\nAnn;2,1\n", {}, "separator=','", ("Ann", "2,1")),
        ("k,v,n\na,1,5,x\nb,2,y\n", {"columns": (0, 1)}, "Line 2 .* more cells", ("a", "1")),
        ("id,v\n1,2,5\n2,3,5\n", {}, "taken for an index", ("2", "5")),
        ("k|v\n-|-\na|1\n\nk|v\n-|-\nb|2\n", {}, "more at line 5", ("a", "1")),
        ("By,Ann\nOn,Monday\n\nk,v\na,1\nb,2\n", {}, r"before line 4 \('k', 'v'\)", ("On", "Monday")),
        ('k\tv\nx\t1\na\t"\nb\t"\n', {}, "quote on line 3 joins", ("x", "1")),
        ("By,Ann\nIn,2024\n,\nk,v\na,x\nb,y\n", {}, "before line 4", ("In", "2024")),
        ('k,v\nx,1\na,"\nb,"\n', {}, "quote on line 3 joins", ("x", "1")),
    ],
)
def test_a_guess_is_not_silent(text, options, doubt, first):
    with pytest.warns(kc.AmbiguousTableWarning, match=doubt):
        assert read(text, **options)[0] == first


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("кот", "cp1251"), ("猫", "shift_jis"), ("été", "mac_roman"), ("café", "cp850"), ("żal", "cp1250")],
)
def test_a_legacy_encoding_is_named_with_a_sample(word, encoding):
    content = f"k;v\n{word};x\n".encode(encoding)
    assert read(content, encoding=encoding) == [(word, "x")]
    with pytest.raises(kc.AmbiguousTableWarning, match=f"'{word}' in {encoding}.*encoding="):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": "kv"}, "give two"),
        ({"columns": (0, -1)}, "place in columns"),
        ({"columns": ("k", 0)}, "one column twice"),
        ({"columns": ("k", "w")}, "'w' was asked for.*0 'k', 1 'v'"),
        ({"columns": (0, 2)}, "2 was asked for"),
        ({"separator": ""}, "between two cells"),
        ({"separator": ";"}, "1 column"),
        ({"encoding": "klingon"}, "'klingon' is unknown"),
        ({"encoding": "hex"}, "'hex' is unknown"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(kc.KropError, match=message):
        read("k,v\na,1\n", **options)


def workbook(*sheets, formats=()):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for place, pattern in formats:
            sheet[place].number_format = pattern
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_cells_read_as_the_sheet_shows_them():
    cells = [7.0, 0.1 + 0.2, -2.5, 123456789012, 1e21, True, "007", datetime.datetime(2024, 2, 1)]
    content = workbook([["Title"], [], [None, "k", "v"], *([None, i, cell] for i, cell in enumerate(cells))])
    shown = ["7", "0.3", "-2.5", "123456789012", "1E+21", "TRUE", "007", "2024-02-01"]
    assert read(content) == [(str(i), text) for i, text in enumerate(shown)]


def test_what_a_workbook_may_hide_is_said():
    rows = [["k", "v"], ["Bond", 7]]
    with pytest.warns(kc.AmbiguousTableWarning, match="2 sheets, only 'Sheet2'"):
        assert read(workbook([["Cover"]], rows)) == [("Bond", "7")]
    with pytest.warns(kc.AmbiguousTableWarning, match="B2 was read as 7, without its format '000'"):
        read(workbook(rows, formats=[("B2", "000")]))
    with pytest.warns(kc.AmbiguousTableWarning, match="A3 has a formula with no saved result"):
        assert read(workbook([*rows, ["=A2", "=B2"]])) == [("Bond", "7")]
    with pytest.warns(kc.AmbiguousTableWarning, match="B3 has"), pytest.raises(kc.FileFormatError, match="Row 3"):
        read(workbook([*rows, ["sum", "=B2"]]))


def test_the_limit_applies_to_a_workbook_once_unpacked():
    file = io.BytesIO(workbook([["k", "v"], ["a", 1]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", " " * 10**6)
    assert len(file.getvalue()) < 10**5
    with pytest.raises(kc.LimitError, match="Unpacked"):
        read(file.getvalue(), max_bytes=10**5)


@pytest.mark.parametrize("bad", ["c,", ",3", "a,9", "c,3,4", "k,v", "Total"])
def test_a_bad_row_has_a_way_on(bad):
    text = f"k,v\na,1\n{bad}\nb,2\nd,4\n"
    with pytest.raises(kc.FileFormatError, match=r"Line 3 .*on_bad_rows='skip'"):
        read(text)
    with pytest.warns(kc.AmbiguousTableWarning, match=r"Skipped 1 bad row.* Line 3") as warned:
        assert read(text, on_bad_rows="skip") == [("a", "1"), ("b", "2"), ("d", "4")]
    assert len(warned) == 1


def test_one_warning_counts_many_bad_rows():
    text = "k,v\n" + "".join(f"{i // 2},{i}\n" for i in range(4000))
    with pytest.warns(kc.AmbiguousTableWarning, match="Skipped 2,000 bad") as warned:
        assert read(text, on_bad_rows="skip") == [(str(i), str(2 * i)) for i in range(2000)]
    assert (len(warned), str(warned[0].message).count("Line ")) == (1, 5)
    with pytest.raises(kc.UnknownNameError, match="on_bad_rows"):
        read(text, on_bad_rows="ignore")


@pytest.mark.parametrize(
    "content",
    ["k,v\na,1\nb,2\n\nPrinted today\n", workbook([["k", "v"], ["a", 1], ["b", 2], [], ["Printed today"]])],
    ids=["csv", "xlsx"],
)
def test_a_footer_is_named_and_left_out(content):
    with pytest.warns(kc.AmbiguousTableWarning, match="5 .*Printed today.* footer"):
        assert read(content) == [("a", "1"), ("b", "2")]


def repacked(content, change):
    """`change` gets each part's name, and then its text."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(change(name), change(old.read(name).decode()))
    return file.getvalue()


@pytest.mark.parametrize(
    ("written", "value"),
    [("one_x000D_\ntwo", "one\ntwo"), ("a_x0009_b", "a\tb"), ("_x005F_x000D_", "_x000D_"), ("_xD83D__xDE00_", "😀")],
)
def test_excels_escapes(written, value):
    content = repacked(workbook([["k", "v"], ["a", "HERE"]]), lambda text: text.replace("HERE", written))
    assert read(content) == [("a", value)]


def test_styles_may_lie_anywhere():
    content = workbook([["k", "v"], ["a", datetime.date(2024, 3, 1)]])
    assert read(repacked(content, lambda text: text.replace("styles.xml", "looks.xml"))) == [("a", "2024-03-01")]


def test_a_calculated_workbook_is_opened_once(monkeypatch):
    content = workbook([["k", "v"], ["a", "=1+1"]])
    opened = []
    load = openpyxl.load_workbook
    monkeypatch.setattr(openpyxl, "load_workbook", lambda *a, **k: opened.append(1) or load(*a, **k))
    assert (read(repacked(content, lambda text: re.sub("<v ?/>|<v></v>", "<v>2</v>", text))), opened) == (
        [("a", "2")],
        [1],
    )


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("pad", [" ", "  ", "\xa0"])
def test_blanks_around_a_quoted_cell_are_ignored(separator, pad):
    rows = [("term", "meaning"), (f'a"" {separator}b', 'say ""hi"" \nthen'), ("c", "d")]
    text = "\n".join(separator.join(f'{pad}"{cell}"{pad}' for cell in row) for row in rows)
    assert read(text) == [(f'a" {separator}b', 'say "hi" \nthen'), ("c", "d")]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "comments",
    [
        "# Capitals, of two countries\n# By Ann, Bob, and Cy\n",
        "# source,atlas\n# year,2024\n",
        '#\n## One "big, old list\n\n# a, b\n\n',
        "#Made by Ann, today\n#Checked, too\n",
        '"# Saved again, by a spreadsheet",\n',
    ],
)
def test_comments_above_the_table_are_passed_over(comments, separator):
    table = "country,capital\nFrance,Paris\nPeru,Lima\n".replace(",", separator)
    assert read(comments + table) == read(f"sep={separator}\n{comments}{table}") == CAPITALS
    with pytest.raises(kc.FileFormatError, match=f"Line {comments.count(chr(10)) + 4} repeats"):
        read(f"{comments}{table}Peru{separator}Cusco")


@pytest.mark.parametrize(
    ("text", "header", "pairs"),
    [
        ("#1,first\n#2,second\n3,third", False, [("#1", "first"), ("#2", "second"), ("3", "third")]),
        ("# Ranks, all, so far\n#1,first\n# 2,second\n", False, [("#1", "first"), ("# 2", "second")]),
        ("#,one\n##,two\n*,star", False, [("#", "one"), ("##", "two"), ("*", "star")]),
        ("#fff,white\n#abc,blue\n", False, [("#fff", "white"), ("#abc", "blue")]),
        ("#,city\n1,Paris\n2,Lima", True, [("1", "Paris"), ("2", "Lima")]),
        ("# Made by Ann, today\n# land,city\nFrance,Paris\nPeru,Lima", True, CAPITALS),
        ('"# of land, all",city\nFrance,Paris\nPeru,Lima', True, CAPITALS),
        ('"# of\nland",city\nFrance,Paris\nPeru,Lima', True, CAPITALS),
        ("- France: Paris\n\n  - Peru: Lima\n", False, CAPITALS),
        ("• France,Paris\n• Peru,Lima", False, CAPITALS),
        ("Capitals\n\n* France: Paris\n* Peru: Lima", False, CAPITALS),
        ("- country: capital\n- France: Paris\n- Peru: Lima", True, CAPITALS),
        ("- a: 1\nb: 2", False, [("- a", "1"), ("b", "2")]),
        ("k,v\n- a,1\n- b,2", True, [("- a", "1"), ("- b", "2")]),
        ("-ing,doing\n-ed,done", False, [("-ing", "doing"), ("-ed", "done")]),
    ],
)
def test_hashes_and_bullets_go_only_where_they_are_no_data(text, header, pairs):
    assert read(text, header=header) == pairs


@pytest.mark.parametrize(
    ("text", "header", "doubt", "keys"),
    [
        ("item,cost\na,1\nb,2\nTotal,3", True, "Line 4 .* a total", ["a", "b", "Total"]),
        ("a,1\nb,2\n\nGRAND TOTAL:,€3", False, "Line 4 .* a total", ["a", "b", "GRAND TOTAL:"]),
        ("Animal,Mass\nkind,kg\ncat,4\ndog,9.5", True, "Line 2 .* second row", ["kind", "cat", "dog"]),
        ("Land,City\ncountry,capital\nPeru,Lima", True, "Line 2 .* second row", ["country", "Peru"]),
        ("Land,City\n(in full),(short)\na,b\nc,d", True, "Line 2 .* second row", ["(in full)", "a", "c"]),
        ("Alien,1979\nHeat,1995", True, "Line 1 .* header=False", ["Heat"]),
        ("1,one\n2,two\n3,three", True, "Line 1 .* header=False", ["2", "3"]),
        ("cat,4 kg\ndog,9.5 kg", True, "Line 1 .* header=False", ["dog"]),
        ("cat,animal\noak,tree\ndog,animal", True, "Line 1 .* header=False", ["oak", "dog"]),
        ("- France: Paris\n- Peru: Lima", True, "Line 1 .* header=False", ["Peru"]),
        ("# land, city\nFrance,Paris\nPeru,Lima", True, "Line 1 .* taken for a comment", ["Peru"]),
        ("# of cats,5\ndogs,3", False, "Line 1 .* If it is a comment", ["# of cats", "dogs"]),
        ("#by,Ann\n#on,Monday\na,b", False, "Lines 1 to 2 begin with #", ["#by", "#on", "a"]),
    ],
)
def test_a_row_that_may_be_something_else_is_named(text, header, doubt, keys):
    with pytest.warns(kc.AmbiguousTableWarning, match=doubt):
        assert [key for key, _ in read(text, header=header)] == keys


@pytest.mark.parametrize(
    "text",
    [
        "Fruit,Colour\napple,red\nlime,green\ncherry,red",
        "Land,2024\nFrance,68\nPeru,34\nChad,18",
        "0,1\n5,7\n6,8\n7,9",
        "col1,col2\n1,2\n3,4\n5,6",
        "pupil,mark\nAnn,n/a\nBob,3\nCy,4",
        "en,fr\nsum,somme\nall,tout\ntotal,entier",
        "film,year\nTotal,1999\nHeat,1995\nTotal Recall,1990",
    ],
)
def test_an_ordinary_table_gives_no_warning(text):
    assert len(read(text)) == 3


def test_the_limit_on_a_cells_length():
    assert read(f"k,v\na,{'x' * 131_072}") == [("a", "x" * 131_072)]
    with pytest.raises(kc.FileFormatError, match=r"Line 2 .* 131,072 characters"):
        read(f"k,v\na,{'x' * 131_073}")
