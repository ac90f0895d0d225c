"""Records what the installed splitcount offers and stores: python tests/releases/record.py tests/releases/COMMIT

Run it once for each release, with that release installed. The tests beside it hold every later commit to each record.
"""

import contextlib
import inspect
import json
import pickle
import random
import re
import subprocess
import sys
import warnings
from pathlib import Path

import splitcount as sc

COMMANDS = ("count", "sample", "experiment", "report", "test")
TABLE = [[1, 0, 1, 0, 1], [0, 1, 1, 0, 0], [1, 1, 0, 1, 0], [0, 0, 1, 1, 1]]


def problems():
    rng = random.Random(0)
    clauses = [[rng.choice((v, -v)) for v in rng.sample(range(1, 41), 3)] for _ in range(90)]
    return {
        "formula": sc.CNF(clauses, 42),
        "projected": sc.CNF([[1, -2, 3], [2, 4], [-3, -4, 5]], show=[1, 2, 5], multiplier=3),
        "table": sc.Margins([2, 3, 1, 2], [2, 2, 2, 1, 1], forbidden=[(0, 0)]),
        "graph": sc.DegreeSequence([3] * 10, forbidden=[(0, 1)]),
        "digraph": sc.DirectedDegreeSequence([2, 1, 1, 2, 1], [1, 2, 2, 1, 1]),
        "linear": sc.LinearSystem([[0.5, 2, 3, 0], [1, -1, 0, 10**20]], lower=[1, None], upper=9, bounds=(0, 4)),
    }


def later_problems():
    """Those that 8f02c9c lacks. They are kept apart, since its store holds a run of each of the others."""
    clauses, weights = problems()["formula"].clauses, {1: 0.3, 2: "1/3", -2: 2}
    return {
        "weighted": sc.CNF(clauses, 42, weights=weights),
        "xors": sc.CNF([[1, 2], [-2, 3, 4]], 5, xors=[[1, 3, 5]], show=[1, 2, 3]),
        "counts": sc.IntegerMargins([5, 7, 3], [6, 4, 5], forbidden=[(0, 1)]),
        "weighted system": sc.LinearSystem([[2, 3, 4]], upper=6, bounds=(0, 1), weights={1: 0.25}, show=[1, 2]),
    }


def null_tests():
    return [
        sc.null_test(TABLE, "c-score", 99, seed=1),
        sc.null_test(TABLE, lambda table: table[0], 99, seed=1),
        sc.null_test([[3, 1], [2, 5]], "chi-square", 99, keep="individuals", alternative="greater", seed=1),
    ]


def weighted_experiment(store):
    return sc.experiment({"weighted": later_problems()["weighted"]}, ["auto"], 2, seed=7, store=store)


def experiment(store):
    methods = ["auto", sc.Splitting(population=512)]
    return sc.experiment(problems(), methods, 2, seed=7, store=store, rel_error=0.2, true_counts={"graph": 7453880})


def results():
    formula, table = problems()["formula"], sc.Margins([2] * 12, [2] * 12)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sc.SplitcountWarning)
        return (
            {
                "exact": sc.count(sc.CNF([[1]], 3000), seed=1),
                "none": sc.count(sc.CNF([[1], [-1]]), seed=1),
                "cut-short": sc.count(formula, seed=1, time_limit=1e-9),
                "imprecise": sc.count(formula, "splitting", replicates=2, rel_error=0.001, seed=1),
                "importance": sc.count(table, "importance", seed=1),
            }
            | {
                method: sc.count(formula, method, rel_error=0.2, seed=1)
                for method in ("splitting", "classic", "capture-recapture", "extended-capture-recapture", "monte-carlo")
            }
            | {
                "enumeration": sc.count(formula, "stochastic-enumeration", rel_error=0.2, seed=1),
                "weighted": sc.count(later_problems()["weighted"], seed=1),
                "weighted estimate": sc.count(later_problems()["weighted"], "splitting", rel_error=0.2, seed=1),
                "counts": sc.count(later_problems()["counts"], "importance", seed=1),
            }
        )


def parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def signatures():
    """Of each public function, class and method."""
    found = {}
    for name in sc.__all__:
        member = getattr(sc, name)
        methods = [each for each in dir(member) if inspect.isclass(member) and not each.startswith("_")]
        for path, function in [(name, member), *((f"{name}.{each}", getattr(member, each)) for each in methods)]:
            if inspect.isfunction(function) or inspect.ismethod(function) or inspect.isclass(function):
                with contextlib.suppress(ValueError):  # a built-in constructor has none
                    found[path] = parameters(function)
    return found


def attributes(runs):
    things = [*problems().values(), runs[0].result, runs, runs[0], runs.summaries[0], sc.Splitting(), sc.Classic()]
    things += [later_problems()["counts"], null_tests()[0]]
    return {type(thing).__name__: [name for name in dir(thing) if not name.startswith("_")] for thing in things}


def flags(command):
    page = subprocess.run([sys.executable, "-m", "splitcount", command, "--help"], capture_output=True, check=True)
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", page.stdout.decode(errors="replace"))))


def surface(runs):
    every = problems() | later_problems()
    draws = {name: sc.sample(problem, 3, seed=1) for name, problem in every.items()}
    return {
        "names": sc.__all__,
        "signatures": signatures(),
        "attributes": attributes(runs),
        "flags": {command: flags(command) for command in COMMANDS},
        "records": {name: sc.count(problem, seed=1).problem for name, problem in every.items()},
        "draws": {name: [*each.shape, each.dtype.name] for name, each in draws.items()},
        "columns": [list(runs.to_dataframe(summary=summary).columns) for summary in (False, True)],
    }


def record(folder):
    runs, counted = experiment(folder / "store.jsonl"), results()
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in surface(runs).items())
    (folder / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (folder / "results.jsonl").write_text("".join(f"{result.to_json()}\n" for result in counted.values()))
    others = {"count": counted["exact"].count, "settings": [sc.Splitting(sweeps=3), sc.Classic(rho=0.2)], "runs": runs}
    (folder / "tests.jsonl").write_text("".join(f"{test.to_json()}\n" for test in null_tests()))
    others["weighted runs"] = weighted_experiment(folder / "weighted-store.jsonl")
    stored = {"problems": problems() | later_problems(), "results": list(counted.values()), "tests": null_tests()}
    for name, value in (stored | {"others": others}).items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value, protocol=4))


if __name__ == "__main__":
    record(Path(sys.argv[1]))
