import collections

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kropcore as kc


def made(name="golay", seed=0, K=10, **options):
    v = kc.Vocabulary(kc.codebook(name, K, **options), seed)
    v.add("USA", "Mexico", "Dollar", "Peso")
    v.add_roles("Country", "Currency")
    return v


V = made()
USA, PESO, ROLE = V["USA"], V["Peso"], V["Country"]


@pytest.mark.parametrize("name", kc.CODEBOOKS)
def test_a_field_reads_back_and_similarities_are_cosines(name):
    v = made(name, dtype="float32")
    field = v.parse("(Country * USA + Currency * Dollar) * ~Currency")
    cosines = v.similarities(field)
    assert (v.cleanup(field), cosines.index[0], len(cosines)) == ("Dollar", "Dollar", 4)
    assert_allclose(cosines, [kc.cosine(field, v[word]) for word in cosines.index], atol=1e-6)
    assert v.cleanup(field, threshold=0.9) is v.cleanup(field - field) is None


def test_the_dollar_of_mexico_needs_even_rows():
    question = "Dollar * ~(Country * USA + Currency * Dollar) * (Country * Mexico + Currency * Peso)"
    right = {
        name: [(v := made(name, seed)).cleanup(v.parse(question)) for seed in range(20)].count("Peso")
        for name in ("golay", "krop")
    }
    assert right["golay"] == 20 > right["krop"]


@pytest.mark.parametrize("name", ["krop", "golay"])
def test_a_cleanup_gives_the_right_name_or_none(name, rng):
    book, found = kc.codebook(name), collections.defaultdict(list)
    usa = "(Country * USA + Capital * Washington + Currency * Dollar)"
    mexico = "(Country * Mexico + Capital * MexicoCity + Currency * Peso)"
    for seed in range(100):
        v, all_values = kc.Vocabulary(book, seed), kc.Vocabulary(book, seed)
        for each, add_roles in ((v, v.add_roles), (all_values, all_values.add)):
            each.add("USA", "Mexico", "Washington", "MexicoCity", "Dollar", "Peso")
            add_roles("Country", "Capital", "Currency", "Absent")
        found["Peso"].append(v.cleanup(v.parse(f"Dollar * ~{usa} * {mexico}")))
        found["Dollar"].append(all_values.cleanup(all_values.parse(f"{usa} * ~Currency")))
        found["Currency"].append(v.cleanup(v.parse(f"{usa} * ~Dollar")))
        found["USA"].append(v.cleanup(v.parse(f"{usa} * ~Country")))
        assert v.cleanup([v.parse(f"{usa} * ~Absent"), rng.normal(size=1024)]) == [None, None]
    for right, answers in found.items():
        assert set(answers) <= {right, None}
        assert answers.count(right) >= ({"Peso": 30, "Dollar": 85}.get(right, 100) if name == "krop" else 100)


@pytest.mark.parametrize(
    ("text", "symbol"),
    [
        ("USA - Peso * Country + 2 * USA", 3 * USA - PESO * ROLE),
        ("-~Country ** 2 * (USA\n+ Peso)", -(~(ROLE * ROLE)) * (USA + PESO)),
        ("Country ** -.5 * Country**2**-1 * USA * 1e1", np.float64(10) * USA),
        ("+".join(["USA"] * 400), sum([USA] * 400)),
        ("(" * 32 + "USA" + ")" * 32, V.symbol(V.book.rows(V.book.cleanup(USA)))),
    ],
    ids=range(5),
)
def test_parse_agrees_with_the_operators(text, symbol):
    assert_allclose(V.parse(text), symbol, atol=1e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("USA * Pesos", "Unknown name 'Pesos'. Did you mean 'Peso'"),
        ("USA.real", "'.' at character 4"),
        ("open('x')", "at character 5"),
        ("USA / 2", "'/'"),
        ("USA +", "ends where"),
        ("(USA", "ends where"),
        ("", "ends where"),
        ("2 * 3", "is a number"),
        ("USA + 1", "cannot be added"),
        ("USA ** Peso", "exponent must be a number"),
        ("USA ** 0.5", "needs a unitary"),
        ("USA * 9**9**9", "not a finite"),
        ("USA * 1e999", "finite"),
        ("USA ** 1e9", "overflows"),
        ("USA + " * 400, "limit of 2,000"),
        ("(" * 900, "32 deep"),
        ("~" * 900 + "USA", "32 deep"),
    ],
    ids=lambda text: text[:12],
)
def test_parse_refuses(text, message):
    with pytest.raises(kc.ParameterError, match=message):
        V.parse(text)


def test_it_is_a_mapping_of_read_only_symbols():
    v = made(K=2)
    assert (list(v)[3:], v.roles, v["USA"] == v["USA"] != v["Peso"]) == (
        ["Peso", *v.roles],
        ("Country", "Currency"),
        True,
    )
    assert [v.cleanup(v[name]) for name in v] == list(v)
    with pytest.raises(ValueError, match="read-only"):
        np.asarray(v["USA"])[0] = 1
    for refused, message in [
        (lambda: v.add("USA", "Lima"), "no row left"),
        (lambda: v.add_roles("Capital", "USA"), "already a value"),
        (lambda: v.add(["Lima"]), r"add\(\*names\)"),
        (lambda: np.ones(4) * v["USA"], "Wrap it"),
        (lambda: v["USA"] + USA, "length 4"),
    ]:
        with pytest.raises(kc.KropError, match=message):
            refused()
    assert len(v) == 6


def test_more_values_than_dimensions():
    v = made(K=8, size=5000)
    v.add(*(f"w{i}" for i in range(4996)))
    assert [v.cleanup(v.parse(f"(Country * w{i} + Currency * USA) * ~Country")) for i in (0, 4995)] == ["w0", "w4995"]


def test_a_composition_part_by_part():
    text = "usa = Country * USA + Currency * Dollar; Dollar * ~usa * (Country * Mexico + Currency * Peso)"
    best = kc.probes.composition(V, text).drop_duplicates("part").set_index("text")
    assert (best.loc["Dollar * ~usa", "name"], best["name"].iloc[-1]) == ("~Currency", "Peso")
    assert best["cosine"].iloc[0] < 0.1


def test_what_cancels_out_is_like_no_name():
    assert V.cleanup(V.parse("Country * USA + Peso - Country * USA - Peso")) is None
    assert V.cleanup(V.parse("USA + 1e-9 * Peso - USA")) == "Peso"


def test_a_name_of_digits_is_not_taken_for_a_factor():
    v = made()
    v.add("2")
    with pytest.raises(kc.ParameterError, match="'2' is a name here"):
        v.parse("Country * 2")
    assert v.parse("02 * Country ** 2") == 2 * ROLE**2


def test_names_may_have_accents_and_vowel_signs():
    v = made()
    v.add("हिन्दी", "cafe\u0301")
    assert v.cleanup(v.parse("हिन्दी - cafe\u0301")) == "हिन्दी"
    assert kc.probes.names_in("भाषा = Country * हिन्दी; भाषा * ~Country") == ["Country", "हिन्दी"]


def test_many_defined_names_with_redefinitions(rng):
    v, vectors = made(K=5), {}
    for step in range(200):
        name = f"d{rng.integers(120)}"
        vectors[name] = v.define(name, rng.normal(size=32) * 10.0 ** rng.integers(-3, 3))
        u = rng.normal(size=32)
        among = [*list(vectors)[:: step % 7 + 1], "USA"]
        assert v.cleanup(u, -1, among) == max(among, key=lambda each: kc.cosine(u, v[each]))
    assert_allclose(v.similarities(u)[list(vectors)], kc.cosine(u, list(vectors.values())))


def test_among_many_names_makes_no_rows_and_follows_a_list_that_changes(monkeypatch):
    v = kc.Vocabulary(kc.codebook("golay", 10))
    names = [f"n{i}" for i in range(500)]
    v.add(*names)
    v.add_roles("R")
    v.define("both", "n1 + n2")
    x, among = np.asarray(v["n1"] + 0.5 * v["n7"] + 0.2 * v["R"]), ["R", *names[2:], "both"]
    expected = {name: kc.cosine(x, v[name]) for name in among}
    monkeypatch.setattr(v.book, "rows", None)
    assert v.similarities(x, among).to_dict() == pytest.approx(expected)
    assert v.cleanup(x, 0, among) == "both"
    among.pop()
    assert v.cleanup(x, 0, among) == "n7"
