"""A symbol has one meaning for each operator, and array libraries take its numbers."""

import collections
import contextlib
import copy
import operator
import pickle
import statistics
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import cluster, fft, integrate, interpolate, linalg, ndimage, optimize, signal, spatial, special, stats

import kropcore as kc

pytestmark = pytest.mark.filterwarnings("error::kropcore.AlgebraWarning")
V = kc.Vocabulary(kc.codebook("normal", 7))
V.add(*"ABCD")
V.add_roles("R", "S")

OF_ONE = [
    *(stats.zscore, stats.skew, stats.kurtosis, stats.sem, stats.variation, stats.tvar, stats.iqr, stats.rankdata),
    *(stats.kstat, stats.median_abs_deviation, stats.jarque_bera, stats.shapiro, stats.normaltest, stats.trim1),
    *(special.softmax, special.logsumexp, special.expit, linalg.norm, linalg.circulant, linalg.toeplitz),
    *(
        signal.detrend,
        signal.hilbert,
        signal.wiener,
        signal.periodogram,
        fft.dct,
        integrate.simpson,
        integrate.trapezoid,
    ),
    *(np.var, np.std, np.cov, np.gradient, np.square, np.linalg.norm, np.ma.var, np.ma.std, np.ma.anom, np.nanvar),
    *(cluster.vq.whiten, ndimage.variance, statistics.pvariance, np.polynomial.Polynomial),
    lambda r: pd.Series(r) ** 2,
    lambda r: pd.Series(r) * pd.Series(r),
    lambda r: pd.Series(r, copy=False).pow(2).sum(),
    lambda r: pd.Series(r).agg(["var", "skew", "kurt", "sem", "prod"]),
    lambda r: pd.Series(r).rolling(3).var(),
    lambda r: pd.DataFrame({"x": r}).eval("x * x + x ** 2"),
    lambda r: pd.DataFrame(r) ** 2,
    lambda r: pd.Index(r) ** 2,
    lambda r: np.ma.masked_array(r) ** 2,
    lambda r: np.polyval([1, 2, 3], r),
    lambda r: np.polynomial.Polynomial([1, 2, 3])(r),
    lambda r: stats.moment(r, 3),
    lambda r: stats.norm.pdf(r),
    lambda r: stats.norm.fit(r),
    lambda r: stats.ttest_1samp(r, 0),
    lambda r: stats.gaussian_kde(r)(0),
    lambda r: optimize.rosen(r),
    lambda r: np.ma.getmask(np.ma.masked_where(r, r)),
    lambda r: (pd.Series(r, copy=False) * np.inf).clip(-1, 1),
]
OF_TWO = [
    *(stats.pearsonr, stats.spearmanr, stats.linregress, stats.ttest_rel, stats.ttest_ind, stats.zmap, stats.f_oneway),
    *(spatial.distance.cosine, spatial.distance.euclidean, spatial.distance.correlation, spatial.distance.hamming),
    *(spatial.distance.sqeuclidean, signal.correlate, signal.fftconvolve, np.corrcoef, np.ma.dot, np.outer),
    lambda r, s: pd.Series(r) == pd.Series(s),
    lambda r, s: pd.DataFrame({"r": r, "s": s}).cov(),
    lambda r, s: np.polynomial.Polynomial.fit(r, s, 2).coef,
    lambda r, s: interpolate.interp1d(r, s)(0),
    lambda r, s: optimize.curve_fit(lambda x, a: a * np.tanh(x), r, s)[0],
]


def results():
    return kc.bundle([V["A"], V["B"], V["R"] * V["C"]]), kc.normalize(V["A"] + V["D"])


def numbers(result):
    return np.asarray(result.coef if isinstance(result, np.polynomial.Polynomial) else result, complex)


@pytest.mark.parametrize(("function", "count"), [*((each, 1) for each in OF_ONE), *((each, 2) for each in OF_TWO)])
def test_another_library_gives_what_it_gives_for_a_plain_array(function, count):
    given = results()[:count]
    more = (0.1,) if function is stats.trim1 else ()
    answer = function(*given, *more)
    assert_allclose(numbers(answer), numbers(function(*map(np.array, given), *more)), atol=1e-12)
    assert not isinstance(answer, kc.Symbol)


def test_columns_of_symbols_bind():
    r, s = results()
    table = pd.DataFrame({"role": [V["R"], V["S"]], "value": [V["A"], V["B"]], "result": [r, s], "inverse": [~s, ~r]})
    for a, b in [("role", "value"), ("role", "result"), ("result", "result"), ("result", "inverse")]:
        assert_allclose(np.stack(table[a] * table[b]), list(map(kc.bind, table[a], table[b])))


def test_matplotlib_draws_one():
    r, _ = results()
    (line,) = Figure().subplots().plot(r)
    assert_array_equal(line.get_ydata(), np.asarray(r))


@pytest.mark.parametrize("holder", [pd.Series, collections.deque, collections.namedtuple("Pair", "a b")._make])
@pytest.mark.parametrize("join", [np.stack, np.concatenate, np.vstack, np.column_stack])
def test_numpy_joins_results_from_any_sequence(holder, join):
    joined = join(holder(list(results())))
    assert type(joined) is np.ndarray
    assert_array_equal(joined, join(list(map(np.array, results()))))


def test_results_are_keys_in_the_standard_library():
    r, s = results()
    assert collections.Counter([r, s, copy.copy(r)]) == {r: 2, s: 1}
    assert copy.deepcopy({r: 1}) == {r: 1}


def through_pickle(value):
    return pickle.loads(pickle.dumps(value))  # noqa: S301


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, through_pickle])
def test_a_duplicate_remembers_its_origins(duplicate):
    with pytest.raises(kc.ParameterError, match="binding='map'"):
        duplicate(kc.bind(V["R"], V["A"], "map")) * ~V["R"]
    other = kc.Vocabulary(V.book)
    other.add("X")
    for symbol in (V["A"], results()[0]):
        assert duplicate(symbol) == symbol and V.cleanup(duplicate(symbol)) == V.cleanup(symbol)
        with pytest.raises(kc.ParameterError, match="'A' and 'X' are the same vector"):
            duplicate(symbol) + other["X"]


def test_a_symbol_does_not_carry_its_vocabulary():
    ours = kc.Vocabulary(kc.codebook("golay", 7, size=5001))
    ours.add(*map(str, range(5000)))
    assert len(pickle.dumps(ours["7"])) < 2000 and len(pickle.dumps(kc.normalize(ours["7"]))) < 2000
    theirs = through_pickle(ours)
    ours.add("A")
    theirs.add("X")
    with pytest.raises(kc.ParameterError, match="'A' and 'X' are the same vector"):
        ours["A"] + theirs["X"]


def test_a_product_or_a_power_always_binds():
    r, s = results()
    assert type(r) is type(r * s) is kc.Symbol
    assert_allclose(r * s, kc.bind(np.array(r), np.array(s)))
    for square in (r * r, r**2):
        assert_allclose(square, kc.bind(np.array(r), np.array(r)), atol=1e-12)


ONES = np.ones(128)


@pytest.mark.parametrize(
    "use",
    [
        *(abs, operator.pos, lambda r: r.sum(), lambda r: r.copy(), lambda r: r.T, lambda r: r.__setitem__(0, 1)),
        *(lambda r: r != 0, lambda r: r == ONES, lambda r: operator.eq(ONES, r), lambda r: r > 0, lambda r: r % 2),
        *(
            lambda r: r + 1,
            lambda r: 1 - r,
            lambda r: r - ONES,
            lambda r: ONES * r,
            lambda r: r / ONES,
            lambda r: 1 / r,
        ),
        *(lambda r: r**ONES, lambda r: 2**r, lambda r: operator.iadd(r, ONES), lambda r: operator.lt(ONES, r)),
    ],
)
def test_what_only_an_array_can_do_fails_and_names_asarray(use):
    with pytest.raises((kc.ParameterError, AttributeError), match=r"np\.asarray"):
        use(results()[0])


def test_zeros_start_a_sum():
    r, s = results()
    stack = np.zeros(128)
    stack += r
    assert stack == np.zeros(128) + r == r + 0 == 0.0 + r == r - np.zeros(128) != s
    assert np.zeros(128) - r == -r
    with pytest.raises(kc.ParameterError):
        np.zeros(5) + r
    with pytest.raises(kc.ParameterError, match=r"bundle\(\[a, b\]\)"):
        kc.bundle(r, s)


def test_a_map_record_is_not_unbound_by_hrr_in_silence():
    record = kc.normalize(kc.bind(V["R"], V["A"], "map") + kc.bind(V["S"], V["B"], binding="map"))
    v = copy.copy(V)
    for unbind in (
        lambda: record * ~V["R"],
        lambda: kc.unbind(copy.copy(record), V["R"]),
        lambda: v.define("x", record) * ~V["R"],
    ):
        with pytest.raises(kc.ParameterError, match=r"kc.unbind\(record, role, 'map'\)"):
            unbind()
    assert V.cleanup(kc.unbind(record, V["R"], "map"), threshold=0.3) == "A"
    assert_array_equal(kc.unbind(record, V["R"], "hrr"), kc.unbind(np.array(record), np.array(V["R"])))


def warnings_of(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        action()
    return [str(each.message) for each in caught]


@pytest.mark.parametrize(
    ("name", "seed", "way_out"),
    [
        *(
            ("golay", None, "kc.permute"),
            ("sylvester", None, "kc.permute"),
            ("krop", None, "golay"),
            ("krop", 1, "golay"),
        ),
        *(("golay", 1, None), ("sylvester", 1, None), ("binary", None, None), ("normal", None, None)),
    ],
)
def test_n_grams_warn_just_where_they_are_confused(name, seed, way_out, rng):
    letters = kc.codebook(name, 10).rows(rng.choice(np.arange(1, 1024), 12, replace=False))
    words = np.indices((12,) * 3).reshape(3, -1)
    grams = []

    def trigrams(*places):
        first, second, third = (kc.permute(letters[each], 2 - i, seed=seed) for i, each in enumerate(places))
        grams.append(kc.bind(kc.bind(first, second, "map"), third, "map"))

    said = warnings_of(lambda: trigrams(*words))
    cosines = np.abs(kc.normalize(grams[0]) @ kc.normalize(grams[0]).T - np.eye(12**3))
    assert (cosines.max() > 0.9) == bool(way_out) == bool(said)
    assert len(set(said)) <= 1 and all(way_out in each for each in said)
    assert all(bool(warnings_of(lambda word=word: trigrams(*word))) == bool(way_out) for word in words.T[::40])


@pytest.mark.parametrize("name", ["krop", "golay", "normal", "binary"])
def test_under_map_a_record_is_silent_and_an_analogy_warns_on_krop(name):
    for seed in range(10):
        v = kc.Vocabulary(kc.codebook(name, 10), seed)
        v.add("USA", "Mexico", "Dollar", "Peso")
        v.add_roles("Country", "Currency")
        usa, mexico = (
            kc.bind(v["Country"], v[country], "map") + kc.bind(v["Currency"], v[money], "map")
            for country, money in (("USA", "Dollar"), ("Mexico", "Peso"))
        )
        assert v.cleanup(kc.unbind(usa, v["Currency"], "map")) == "Dollar"
        said = warnings_of(lambda: kc.bind(kc.bind(v["Dollar"], usa, "map"), mexico, "map"))  # noqa: B023
        assert bool(said) == (name == "krop")


@pytest.mark.parametrize(
    ("one", "other", "clashes"),
    [
        ({"name": "sylvester"}, {"name": "krop", "thetas": [np.pi / 4] * 6, "dtype": "float32"}, True),
        ({"name": "golay", "seed": 1}, {"name": "golay", "seed": 2}, True),
        ({"name": "golay", "size": 9000, "seed": 1}, {"name": "golay", "size": 9000, "seed": 2}, False),
        ({"name": "golay", "size": 9000}, {"name": "golay", "size": 9000}, True),
        ({"name": "normal", "seed": 1}, {"name": "normal", "seed": 2}, False),
        ({"name": "krop"}, {"name": "sylvester"}, False),
    ],
)
def test_two_vocabularies_are_refused_just_if_their_vectors_are_the_same(one, other, clashes):
    ours, theirs = (kc.Vocabulary(kc.codebook(K=6, **options)) for options in (one, other))
    ours.add("A")
    theirs.add("X")
    assert clashes == np.allclose(ours["A"], theirs["X"], atol=1e-6)
    with pytest.raises(kc.ParameterError, match="same vector") if clashes else contextlib.nullcontext():
        ours["A"] + theirs["X"]


@pytest.mark.parametrize("N", [63, 64])
def test_any_vector_leads_to_one_with_fractional_powers(N, rng):
    x = rng.normal(size=(50, N))
    with pytest.raises(kc.ParameterError, match=r"kc.unitary\(x, fractional=True\)"):
        kc.power(kc.unitary(x), 0.5)
    u = kc.unitary(x, fractional=True)
    assert_allclose(kc.bind(*[kc.power(u, 0.5)] * 2), u, atol=1e-12)
    assert kc.cosine(u, kc.unitary(x)).min() > 0.9
