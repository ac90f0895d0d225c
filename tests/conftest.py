import math
import signal

import pytest
from splitcount._estimation.cases import Case
from splitcount._estimation.portfolio import Counters

# A shell starts background jobs with SIGINT ignored, and the commands that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Idle(Counters):
    """They count only when there is no budget, as for the exact method."""

    can_list = False

    def advance(self, budget, *_):
        return super().advance(budget) if budget == math.inf else None


@pytest.fixture
def no_exact_counters(monkeypatch):
    """So that the estimators and their audit can be tried on problems that are small enough to check."""
    monkeypatch.setattr("splitcount._estimation.attempts.Counters", Idle)


@pytest.fixture
def no_exact_count_of_the_whole(monkeypatch):
    """Likewise, but the sides of a split may be counted."""
    start = Case.__init__

    def without_counters(case, part, product, rules, *rest):
        start(case, part, product, rules, *rest)
        if product.parent is None:
            case.counters = Idle(part, rules.control, sampling=rules.sampling)

    monkeypatch.setattr(Case, "__init__", without_counters)


@pytest.fixture(scope="module")
def client():
    """Of a real Dask cluster with two worker processes."""
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client
