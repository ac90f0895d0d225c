"""An experiment whose runs are random, and take about a millisecond."""

import splitcount as sc

TABLE = sc.Margins([2] * 6, [2] * 6)
TABLES = 67_950
GRAPH = sc.DegreeSequence([3] * 8)
GRAPHS = 19_355


def small(problems=(TABLE, GRAPH), methods=("importance",), runs=3, **options):
    return sc.experiment(problems, methods, runs, **{"seed": 1, **options})


def estimates(experiment):
    """Everything but the times."""
    return {
        (run._series.problem_hash, run._series.method, run.number): (run.seed, run.status, run.result.log10_interval)
        for run in experiment
    }
