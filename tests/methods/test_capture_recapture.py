import numpy as np
import pytest
import splitcount as sc
from splitcount._methods.capture_recapture import chapman, lincoln_petersen, seber_variance


def test_the_papers_worked_figure():
    assert lincoln_petersen(5000, 5010, 10) == 2_505_000


@pytest.mark.parametrize(("balls", "first", "second"), [(1000, 200, 300), (50_000, 3000, 2000), (100, 80, 70)])
def test_both_formulas_against_simulated_urns(balls, first, second):
    recaptures = np.random.default_rng(0).hypergeometric(first, balls - first, second, 40_000).astype(float)
    estimates = chapman(first, second, recaptures)
    assert abs(estimates.mean() - balls) < 4 * estimates.std() / np.sqrt(len(estimates))
    squares = (estimates - balls) ** 2
    gaps = seber_variance(first, second, recaptures) - squares
    assert abs(gaps.mean()) < 4 * gaps.std() / np.sqrt(len(gaps)) < 0.05 * squares.mean()


def test_the_count_is_chapmans_of_the_batches_shown():
    result = sc.count(sc.Margins([3] * 6, [3] * 6), "capture-recapture", rel_error=0.02, seed=1)
    batches = [result.details[name] for name in ("first_batch", "second_batch", "recaptures")]
    assert result.count == round(chapman(*batches))
    assert abs(result.count / 297_200 - 1) < 2.25 * result.rel_error <= 0.045
    assert 10**result.log10_lower_bound == pytest.approx(batches[0] + batches[1] - batches[2])


def test_too_large_a_count_is_unreliable_and_names_another_method():
    with pytest.warns(sc.SplitcountWarning, match="splitting"):
        result = sc.count(sc.Margins([2] * 12, [2] * 12), "capture-recapture", seed=1)
    assert result.status == "unreliable"
    assert 4 < result.log10_lower_bound < 16
