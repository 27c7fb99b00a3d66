"""Measures read like numbers in a notebook."""

import pytest

from booktools.science import measures as ms


@pytest.fixture
def chance():
    return ms.mean_of([0.1, 0.2, 0.3, 0.4])


def test_a_number_may_stand_on_the_left(chance):
    results = [-chance, 1 + chance, 1 - chance, 2 * chance, 1 / chance]
    assert [result.value for result in results] == pytest.approx([-0.25, 1.25, 0.75, 0.5, 4])
    assert [result.error / chance.error for result in results] == pytest.approx([1, 1, 1, 2, 16])


def test_errors_cancel_only_between_shared_samples(chance):
    assert (-chance + chance).error == (1 - chance + chance).error == 0
    assert (1 / chance + 16 * chance).error == pytest.approx(0)
    again = ms.mean_of([0.1, 0.2, 0.3, 0.4])
    assert (chance - again).error == pytest.approx(2**0.5 * chance.error)


def test_points_are_hundredths(chance):
    assert f"{chance:.0p}" == '<span class="measured" title="25.0 ± 6.5">25</span>'
    assert ">−25.0<" in f"{-chance:.1p}"
