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
        ("k,v\na,1\nk,v\n", "Line 3 repeats the header"),
        ("k,v\n", "no pairs follow"),
        ("one\ntwo\n", "1 column"),
        (" \n", "empty"),
        (",,\n", "0 column"),
        (b"k,v\n\0\1", "not text.*no table"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text.*no table"),
        (b"k,v\n" + b"a,b\n" * 100 + b"\1", "Line 102 holds control"),
        (b"PK\x03\x04", "damaged workbook"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b'{"format": "krop-memory"}', "Memory.load"),
        ("k;v;n\nFrance;Paris;2,1\nPeru;Lima;9,7", "3 columns, split at semicolons .*0 'k', 1 'v', 2 'n'.*columns="),
        ("France;Paris;2,1\nPeru;Lima;9,7", "3 columns, split at semicolons"),
        ("Curie, M.\tphysics\t1867\nTuring, A.\tlogic\t1912", "3 columns, split at tabs"),
        ("k,v,note\na,1,\nb,2,\nc,3,odd", "3 columns"),
        (",k,v\n1,a,b\n1,c,d", "3 columns"),
        ("id,k,v\n1,a,b\n2,c,d", "3 columns"),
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
        ("By Ann\n\nk,n,v,m\nFrance,1,Paris,2\nPeru,3,Lima,4\n", {"columns": ("k", 2)}, CAPITALS),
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
        ("fr: en\nchat: cat, tomcat\nchien: dog, hound\n", {"header": True}, WORDS),
        ("what:when\nnoon: 12:00\nrule: it: is\n", {"header": True}, [("noon", "12:00"), ("rule", "it: is")]),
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
        ("k,\nFrance,Paris\nPeru,Lima", {"header": False}, "Line 1 .* taken for a title", ("France", "Paris")),
        ("By,Ann\n\nk,v\na,1\n", {}, "Line 1 .* taken for a title", ("a", "1")),
        ("cat, gato\n\ndog,perro\ncow,vaca", {"header": False}, "Line 1 .* taken for a title", ("dog", "perro")),
        ("a - x, y\nb - z, w\n", {"header": False}, "separator=' - '", ("a - x", "y")),
        ("a - x\nb - z\n", {"header": True}, "separator=' - '", ("b", "z")),
        (
            "Curie, M.;physics;1867\nTuring, A.;logic;1912",
            {"header": True},
            "separator=';'",
            ("Turing", "A.;logic;1912"),
        ),
        ("Name, first;Mark\nAnn;2,1\n", {"header": True}, "separator=','", ("Ann", "2,1")),
        ("k,v,n\na,1,5,x\nb,2,y\n", {"columns": (0, 1)}, "Line 2 .* more cells", ("a", "1")),
        ("id,v\n1,2,5\n2,3,5\n", {}, "taken for an index", ("2", "5")),
        ("k|v\n-|-\na|1\n\nk|v\n-|-\nb|2\n", {}, "more at line 5", ("a", "1")),
        ("By,Ann\nOn,Monday\n\nk,v\na,1\nb,2\n", {}, "Line 1 .* taken for a title", ("a", "1")),
        ('k\tv\nx\t1\na\t"\nb\t"\n', {}, "quote on line 3 joins", ("x", "1")),
        ("By,Ann\nIn,2024\n,\nk,v\na,x\nb,y\n", {}, "Line 1 .* taken for a title", ("a", "x")),
        ('k,v\nx,1\na,"\nb,"\n', {}, "quote on line 3 joins", ("x", "1")),
    ],
)
def test_a_guess_is_not_silent(text, options, doubt, first):
    with pytest.warns(kc.AmbiguousTableWarning, match=doubt):
        assert read(text, **options)[0] == first


WORDS_IN = {
    "cp1250": "żółty książka miłość człowiek właśnie dzień więcej część pieniądze przyszłość",
    "cp1251": "кошка собака книга город время человек работа солнце дерево молоко",
    "cp1252": "été français garçon très château élève fenêtre déjà cœur forêt",
    "cp1253": "γάτα σκύλος βιβλίο πόλη χρόνος άνθρωπος δουλειά ήλιος δέντρο γάλα",
    "cp1254": "güneş ağaç şehir çocuk öğrenci değil başka yarın kadın ışık",
    "cp932": "ねこ いぬ 図書館 学校 せんせい ともだち 電車 りんご たべもの ありがとう",
}


@pytest.mark.parametrize("encoding", WORDS_IN)
def test_a_code_page_is_read_and_named_once_and_unicode_in_silence(encoding):
    pairs = [(word, f"meaning {letter}") for word, letter in zip(WORDS_IN[encoding].split(), "abcdefghij", strict=True)]
    text = "word;meaning\r\n" + "".join(f"{word};{meaning}\r\n" for word, meaning in pairs)
    with pytest.warns(kc.AmbiguousTableWarning, match=f"read as {encoding}.*encoding=") as warned:
        assert read(text.encode(encoding)) == pairs
    assert len(warned) == 1
    assert read(text.encode(encoding), encoding=encoding) == pairs
    for unicode in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"):
        assert read(text.encode(unicode)) == pairs


@pytest.mark.parametrize(
    "content",
    ["k,v\né,è\n".encode() + b"\xe9,1", b"k,v\na," + b"bc " * 40_000 + b"\nb," + b"bc " * 40_000 + b"\ncaf\xe9,1"],
    ids=["damaged", "late"],
)
def test_a_stray_byte_is_never_silent(content):
    with pytest.warns(kc.AmbiguousTableWarning, match="not Unicode"):
        read(content)
    with pytest.raises(kc.FileFormatError, match=r"Line \d has bytes that are not utf-8"):
        read(content, encoding="utf-8")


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
    ("text", "options"),
    [
        ("Word,Meaning\na,x\nb,y\nc,z", {}),
        ("English word;Spanish_translation\na;x\nb;y\nc;z", {}),
        ("Fruit,Colour\na,x\nb,y\nc,z", {"columns": ("fruit", "Colour")}),
        ("Fruit,Colour\na,x\nb,y\nc,z", {"header": True}),
        ("| Fruit | Colour |\n|-|-|\n|a|x|\n|b|y|\n|c|z|", {}),
        (",Colour\na,x\nb,y\nc,z", {}),
        ("pupil,mark\na,n/a\nb,3\nc,4.5", {}),
        ("animal,mass\na,4 kg\nb,9 kg\nc,1 t", {}),
        ("col1,col2\na,2\nb,4\nc,6", {}),
        ("# x,y\na,2\nb,4\nc,6", {}),
    ],
)
def test_a_header_is_dropped_on_evidence(text, options):
    assert [key for key, _ in read(text, **options)] == ["a", "b", "c"]


@pytest.mark.parametrize(
    "text",
    [
        "France,Paris\nPeru,Lima",
        "Fruit\tColour\napple\tred\nlime\tgreen",
        "name,nombre\ncat,gato",
        "cat: gato\ndog: perro",
        "cat, gato\ndog,perro\ncow,vaca",
        "cat,gato\nR2D2,droid",
        "Land,2024\nFrance,68\nPeru,34",
        "0,1\n5,7\n6,8",
    ],
)
def test_a_first_line_that_could_be_a_header_is_kept_and_named_once(text):
    with pytest.warns(kc.AmbiguousTableWarning, match=r"Line 1 \('.* header=True") as warned:
        pairs = read(text)
    assert (len(pairs), len(warned)) == (text.count("\n") + 1, 1)
    assert pairs == read(text, header=False) == [pairs[0], *read(text, header=True)]


@pytest.mark.parametrize(
    "text",
    [
        "Alien,1979\nHeat,1995",
        "1,one\n2,two\n3,three",
        "key 1,word 1\nkey 2,word 2",
        "cat,4 kg\ndog,9.5 kg",
        "cat,animal\noak,tree\ndog,animal",
        "- France: Paris\n- Peru: Lima",
        "a,1\nb,2\nTotal,3",
        "cat,a small animal that purrs\ndog,one that barks",
        "France,Paris",
    ],
)
def test_a_first_line_that_is_like_the_others_is_kept_in_silence(text):
    assert len(read(text)) == text.count("\n") + 1


@pytest.mark.parametrize(
    "text",
    [
        "#deck:Pets\ncat\tgato\ndog\tperro",
        "# My pets\n#separator:tab\ncat\tgato\ndog\tperro",
        "#separator:tab\ncat\tgato\n#cow\tvaca\ndog\tperro",
        "#separator:tab\n#made by me\n#html:false\ncat\tgato\ndog\tperro",
        "#tags column:3\ncat\tgato\tpets\ndog\tperro\t",
        "#html:true\ncat\t<style>b{color:red}</style>gato\ndog\t<!--Start--><div title='a>b'>perro</div>",
        "- **cat:** gato\n- **dog:** perro",
        "* _cat_: *gato*\n* ***dog***: perro",
        "| en | es |\n|-|-|\n| **cat** | gato |\n| dog | *perro* |",
    ],
)
def test_comments_and_markup_are_no_part_of_a_card(text):
    assert read(text) == [("cat", "gato"), ("dog", "perro")]


def test_what_only_looks_like_markup_or_a_comment_stays():
    cells = ["__init__", "2*3*4", "*a* or *b*", "**kwargs", "*", "snake_case_"]
    assert read("".join(f"- {cell}: {cell}\n" for cell in cells)) == [(cell, cell) for cell in cells]
    assert read("k,v\n*a*,**b**") == [("*a*", "**b**")]
    assert read('#separator:tab\n"#1"\t"one\n#two"\nC#\tsharp') == [("#1", "one\n#two"), ("C#", "sharp")]


@pytest.mark.parametrize(
    "content", ["k,v\ncafe\u0301,the\u0301", workbook([["k", "v"], ["cafe\u0301", "the\u0301"]])], ids=["csv", "xlsx"]
)
def test_accents_come_composed(content):
    assert read(content) == [("caf\xe9", "th\xe9")]


def test_the_limit_on_a_cells_length():
    assert read(f"k,v\na,{'x' * 131_072}") == [("a", "x" * 131_072)]
    with pytest.raises(kc.FileFormatError, match=r"Line 2 .* 131,072 characters"):
        read(f"k,v\na,{'x' * 131_073}")
