import io
import re
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from common import FRAME, NAMES, START, ZEEMAN, labelled
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import replicator as rp


@labelled
def test_labelled_matrices_work_wherever_a_matrix_does(A):
    run = rp.integrate(A, pd.Series(START, NAMES).iloc[::-1], [3])
    assert_allclose(run.x, rp.integrate(ZEEMAN, START, [3]).x)
    assert_allclose(rp.integrate_many([A], [START], [3])[0], run.log_x, atol=1e-8)
    assert_array_equal(rp.attitudes(A), ZEEMAN)
    ensemble = rp.simulate(rp.Fixed(A), 2, seed=0)
    for result in (run, rp.equilibria(A)[-1], ensemble, rp.iterate_map(A, START, 1, background=9)):
        assert result.names == NAMES
        assert "_hidden" in repr(result)
    assert rp.to_lotka_volterra(rp.from_lotka_volterra([1, 1, 1], A))[1].names == NAMES


def test_mismatched_labels_are_refused():
    with pytest.raises(ValueError, match="unmatched"):
        rp.attitudes(FRAME.rename(columns={"_hidden": "other"}))
    with pytest.raises(ValueError, match="unmatched"):
        rp.integrate(FRAME, pd.Series(START, list("abc")), [1])


def as_pandas(values, *labels):
    return pd.Series(values, *labels) if len(labels) == 1 else pd.DataFrame(values, *labels)


def as_xarray(values, *labels):
    return xr.DataArray(values, [list(axis) for axis in labels])


def shuffled(kind, values, names, *orders):
    """Label an array with ``names``, and then rearrange each of its axes."""
    values = np.asarray(values)[np.ix_(*orders)]
    return kind(values, *([names[i] for i in order] for order in orders))


kinds = pytest.mark.parametrize("kind", [as_pandas, as_xarray])
namings = pytest.mark.parametrize("names", [NAMES, (0, 1, 2)], ids=["named", "numbered"])
orders, AS_GIVEN = st.permutations(range(3)), [0, 1, 2]
# Species 0 always takes everything.
DOMINATED = np.array([[3, 5, 4], [2, 1, 0], [0, 2, 1]])


@kinds
@namings
@given(orders, orders, orders)
def test_no_order_of_labels_changes_a_system(kind, names, rows, columns, entries):
    A, x0 = shuffled(kind, ZEEMAN, names, rows, columns), shuffled(kind, START, names, entries)
    plain, start = ZEEMAN[np.ix_(rows, rows)], np.array(START)[rows]
    run, expected = rp.integrate(A, x0, [1]), rp.integrate(plain, start, [1]).log_x
    assert_array_equal(run.log_x, expected)
    assert (run.names or ("0", "1", "2")) == tuple(str(names[i]) for i in rows)
    assert_array_equal(rp.attitudes(A), plain)
    assert_array_equal(rp.iterate_map(A, x0, 0).x[0].round(9), start)
    assert_array_equal(np.asarray(rp.from_lotka_volterra(x0, A))[:3, 3], start)
    rest = shuffled(kind, [0.8, 0, 0.2], names, entries)
    assert_allclose(rp.classify(A, rest).x, np.array([0.8, 0, 0.2])[rows])

    unturned = shuffled(kind, ZEEMAN, names, AS_GIVEN, AS_GIVEN)
    table = kind(np.array([START, START])[:, entries], [0, 1], [names[i] for i in entries])
    both = [expected, rp.integrate(ZEEMAN, START, [1]).log_x]
    for starts in ([x0, x0], table):
        assert_allclose(rp.integrate_many([A, unturned], starts, [1]), both, atol=1e-8)


@kinds
@namings
@given(orders, orders)
def test_no_order_of_labels_changes_who_is_counted(kind, names, rows, entries):
    A = shuffled(kind, DOMINATED, names, rows, rows)
    run = rp.simulate(rp.Fixed(A), 4, seed=0)
    winner = shuffled(kind, [True, False, False], names, entries)
    trait = shuffled(kind, [1, 0, 0], names, entries)
    assert run.survival_among(winner).value == run.survival_among([winner] * 4).value == 1
    assert run.survival_by(trait, 2).value.tolist() == [0, 1]
    assert run.survival_by(trait, 1, where=winner).value.tolist() == [1]


@kinds
def test_a_table_is_matched_by_realization_too(kind):
    run = rp.simulate(rp.Full(3), 30, seed=0)
    backwards = shuffled(kind, run.survived, range(30), range(29, -1, -1), [2, 0, 1])
    assert run.survival_among(backwards).value == 1


@kinds
def test_numbers_label_the_species_of_a_plain_matrix_and_words_cannot(kind):
    hawk_dove = [[0, 3], [1, 0]]
    assert_allclose(rp.integrate(hawk_dove, kind([0.9, 0.1], [1, 0]), [0]).x, [[0.1, 0.9]])
    assert_allclose(rp.integrate(hawk_dove, kind([0.9, 0.1], ["b", "a"]), [0]).x, [[0.9, 0.1]])
    assert_allclose(rp.integrate(FRAME, kind(list(START), AS_GIVEN), [0]).x, [START])


@kinds
def test_a_stack_a_family_and_a_function_are_matched_too(kind):
    turn = [2, 0, 1]
    A, x0 = shuffled(kind, ZEEMAN, NAMES, turn, [1, 0, 2]), shuffled(kind, START, NAMES, AS_GIVEN)
    expected = rp.integrate(ZEEMAN, START, [1]).log_x

    assert_array_equal(rp.Fixed(A, NAMES).sample(None), ZEEMAN)
    assert_array_equal(rp.LabelledMatrix(A, NAMES), ZEEMAN)
    assert_array_equal(rp.Fixed(A, "xyz").sample(None), ZEEMAN[np.ix_(turn, turn)])
    family = type("Mine", (), {"n": 3, "names": NAMES, "sample": lambda self, rng: A})()
    assert_array_equal(rp.simulate(family, 1, seed=0).realization(0)[0], ZEEMAN)

    run = rp.integrate(lambda x: shuffled(kind, ZEEMAN @ x, NAMES, turn), x0, [1])
    assert_allclose(run.log_x, expected, atol=1e-8)
    assert run.names == NAMES

    rows = [
        shuffled(kind, row, NAMES, order)
        for row, order in zip(ZEEMAN, [AS_GIVEN, turn, turn], strict=True)
    ]
    assert_array_equal(rp.attitudes(rows), ZEEMAN)
    stack = as_xarray(ZEEMAN[None, :, turn], [0], NAMES, [NAMES[i] for i in turn])
    assert_allclose(rp.integrate_many(stack, [x0[::-1]], [1])[0], expected, atol=1e-8)


@kinds
def test_labels_that_do_not_match_are_refused_everywhere(kind):
    run, strangers = rp.simulate(rp.Fixed(FRAME), 2, seed=0), kind(list(START), list("abc"))
    for call in (
        lambda: run.survival_among(strangers > 0.4),
        lambda: run.survival_by(strangers),
        lambda: rp.integrate_many([FRAME], [strangers], [1]),
        lambda: rp.attitudes(kind(ZEEMAN, NAMES, list("abc"))),
    ):
        with pytest.raises(ValueError, match="unmatched"):
            call()


def test_digits_written_as_text_stay_names():
    from_csv = pd.DataFrame([[3, 0], [0, 1]], columns=["1", "0"])
    assert_array_equal(rp.Fixed(from_csv).sample(None), [[0, 3], [1, 0]])
    for A in (from_csv, rp.LabelledMatrix(np.eye(2), ("0", "1"))):
        assert rp.Fixed(A).names == ("0", "1")


@pytest.mark.parametrize("keys", [NAMES, range(3)])
def test_a_dict_is_a_start_and_leaves_out_the_absent(keys):
    A, x0 = FRAME if keys is NAMES else ZEEMAN, {keys[2]: 0.2, keys[0]: 0.8}
    for x in (
        rp.integrate(A, x0, [0]).x[0],
        rp.iterate_map(A, x0, 0).x[0],
        rp.classify(A, x0).x,
        np.exp(rp.integrate_many([A], [x0], [0])[0, 0]),
    ):
        assert_allclose(x, [0.8, 0, 0.2])


def test_a_dict_names_the_species_of_a_function():
    run = rp.integrate(lambda x: [1, 0], {"b": 0.25, "a": 0.75}, [np.log(3)])
    assert run.names == ("b", "a")
    assert_allclose(run.x, [[0.5, 0.5]])


@pytest.mark.parametrize("A", [FRAME, ZEEMAN])
def test_a_dict_is_never_read_by_position(A):
    with pytest.raises(ValueError, match=r"names of the 3 species.*unmatched: \['a', 'b', 'c'\]"):
        rp.integrate(A, {"a": 0.5, "b": 0.3, "c": 0.2}, [1])


def test_a_dict_of_rates_must_be_whole():
    with pytest.raises(ValueError, match=r"unmatched: \['2'\]"):
        rp.from_lotka_volterra({0: 1, 1: 1}, ZEEMAN)


@pytest.mark.parametrize("use", [rp.Fixed, rp.equilibria, lambda A: rp.Network(A, (-1, 0))])
@pytest.mark.parametrize("targets", [[1, 2, 3], [3, 4, 5], [1, 2, 2]])
@pytest.mark.parametrize("label", [int, float, "abcdef".__getitem__])
@pytest.mark.filterwarnings("error")
def test_a_pivot_whose_sides_differ_is_refused_or_warned_of_with_a_cure(use, targets, label):
    pairs = pd.DataFrame({"u": map(label, [0, 1, 2]), "v": map(label, targets), "effect": 1})
    table = pairs.pivot(index="v", columns="u", values="effect").fillna(0)
    for A in (table, table.T):
        is_counted_square = A.shape == (3, 3) and label in (int, float)
        with pytest.raises(UserWarning if is_counted_square else ValueError) as error:
            use(A)
        cure = re.search(r"use (\S+)\)", str(error.value))[1] + ")"
        whole = np.array(rp.Fixed(eval(cure, dict.fromkeys(["A", "matrix", "links"], A))).matrix)
        assert (len(whole), whole.sum()) == (max(targets) + 1, 3)


@pytest.mark.filterwarnings("error")
def test_columns_that_pandas_numbered_take_the_names_of_the_rows():
    table = pd.read_csv(io.StringIO("0,3\n1,0"), header=None)
    assert rp.Fixed(table.set_axis([101, 205])) == rp.Fixed([[0, 3], [1, 0]], ("101", "205"))
    with pytest.warns(UserWarning, match="matched by position") as caught:
        assert rp.Fixed(table.set_axis([1, 2])) == rp.Fixed([[0, 3], [1, 0]], ("1", "2"))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("names", [[1, 2], [2019, 2020], ["a", "b"]])
def test_labels_on_one_side_name_both(names):
    for side in ("index", "columns"):
        assert rp.Fixed(pd.DataFrame(np.eye(2), **{side: names})).names == tuple(map(str, names))


@kinds
@pytest.mark.parametrize("rows", [[0, 1], [0.0, 1.0]])
def test_whole_floats_are_the_species_numbers(kind, rows):
    hawk_dove = kind(np.array([[3, 0], [0, 1]]), rows, [1.0, 0.0])
    assert_allclose(rp.equilibria(hawk_dove)[-1].x, [0.75, 0.25])
    assert_allclose(rp.integrate(hawk_dove, kind([0.1, 0.9], [1.0, 0.0]), [0]).x, [[0.9, 0.1]])


def test_labelled_starts_beside_a_plain_stack_take_the_order_of_the_first():
    x0 = pd.Series({"a": 0.9, "b": 0.1})
    log_x = rp.integrate_many(np.zeros((2, 2, 2)), [x0, x0[::-1]], [0])
    assert_allclose(np.exp(log_x[:, 0]), [[0.9, 0.1]] * 2)


def family_of(labels, order):
    """The first label always wins. ``order`` gives the order of each draw."""
    table = pd.DataFrame([[1, 1], [0, 0]], labels, labels)

    def sample(rng):
        places = order(rng)
        return table.iloc[places, places]

    return SimpleNamespace(n=2, sample=sample)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("labels", "survival"), [(["a", "b"], [1, 0]), (["b", "a"], [0, 1]), ([0, 1], [1, 0])]
)
def test_a_family_without_names_is_matched_by_its_labels(labels, survival, seed, tmp_path):
    family = family_of(labels, lambda rng: rng.permutation(2))
    for _ in range(2):  # The second call resumes.
        run = rp.simulate(family, 40, seed=seed, checkpoint=tmp_path)
        assert run.names == tuple(sorted(map(str, labels)))
        assert run.survival_by_species().value.tolist() == survival
    assert all(run.realization(i)[0][:, 0].tolist() == survival for i in range(8))


def test_labels_in_a_steady_order_keep_it_and_changing_species_have_no_names():
    run = rp.simulate(family_of(["b", "a"], lambda rng: [0, 1]), 9, seed=0)
    assert (run.names, run.survival_by_species().value.tolist()) == (("b", "a"), [1, 0])
    assert rp.simulate(family_of([0, 1], lambda rng: [0, 1]), 9, seed=0).names is None

    def from_a_pool(rng):
        return family_of(rng.permutation(list("abcde"))[:2], lambda _: [0, 1]).sample(rng)

    run = rp.simulate(SimpleNamespace(n=2, sample=from_a_pool), 9, seed=0)
    assert (run.names, run.survival_by_species().value.tolist()) == (None, [1, 0])
