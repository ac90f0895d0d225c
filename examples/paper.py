"""Repeat the experiments of Dupuis, Kaynar, Ridder, Rubinstein and Vaisman (arXiv 1103.6096), as Markdown tables.

    python examples/paper.py --store paper.jsonl

With a store, a run that was interrupted goes on where it stopped.
"""

import argparse
import random
import warnings
from typing import Any, NamedTuple

import splitcount as sc


def random_3sat(clauses: int) -> sc.CNF:
    """The paper does not give its formula. This one has the same size, and the shorter is the start of the longer."""
    rng = random.Random(52)
    drawn = [[v if rng.random() < 0.5 else -v for v in rng.sample(range(1, 123), 3)] for _ in range(clauses)]
    return sc.CNF(drawn, 122)


CHESAPEAKE = [7, 8, 5, 1, 1, 2, 8, 10, 4, 2, 4, 5, 3, 6, 7, 3, 2, 7, 6, 1, 2, 9, 6, 1, 3, 4, 6, 3, 3, 3, 2, 4, 4]
FINCHES = [14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2], [3, 3, 10, 9, 9, 7, 8, 9, 7, 8, 2, 9, 3, 6, 8, 2, 2]

# Each problem with its exact count.
PROBLEMS = {
    "3-SAT 122 × 515": (random_3sat(515), 279_470),
    "3-SAT 122 × 520": (random_3sat(520), 73_022),
    "13 degrees": (sc.DegreeSequence([5, 6] + [1] * 11), 7_392),
    "Chesapeake": (sc.DegreeSequence(CHESAPEAKE), 1543042079530761682442820766640604655822556624383111706965),
    "12 × 12 table": (sc.Margins([2] * 12, [2] * 12), 21_959_547_410_077_200),
    "Finches": (sc.Margins(*FINCHES), 67_149_106_137_567_626),
}


class Published(NamedTuple):
    """The paper's averages over ten runs."""

    levels: float
    average: float
    re: float
    seconds: float


class Study(NamedTuple):
    problem: str
    label: str
    method: str | sc.Classic
    options: dict[str, Any]
    published: Published


def studies(scale: float) -> list[Study]:
    def classic(
        problem: str, population: int, rho: float, published: Published, final_population: int | None = None
    ) -> Study:
        final = final_population and round(final_population * scale)
        method = sc.Classic(population=round(population * scale), rho=rho, final_population=final)
        return Study(problem, f"classic, N = {method.population:,}, ρ = {rho}", method, {"replicates": 1}, published)

    def recapture(problem: str, method: str, rel_error: float, published: Published) -> Study:
        return Study(problem, method, method, {"rel_error": min(0.3, rel_error / scale**0.5)}, published)

    return [
        classic("3-SAT 122 × 515", 25_000, 0.1, Published(33, 1.44e6, 0.1815, 224.38), final_population=100_000),
        recapture("3-SAT 122 × 515", "extended-capture-recapture", 0.05, Published(33.7, 1.52e6, 0.1315, 155.70)),
        classic("3-SAT 122 × 520", 100_000, 0.1, Published(33.9, 5.75e4, 0.1315, 913.54)),
        recapture("3-SAT 122 × 520", "capture-recapture", 0.005, Published(34.1, 5.51e4, 0.0026, 162.78)),
        classic("13 degrees", 50_000, 0.5, Published(10, 7312.2, 0.0271, 15.539)),
        classic("Chesapeake", 100_000, 0.5, Published(39, 1.58e57, 0.0843, 4253)),
        classic("12 × 12 table", 50_000, 0.5, Published(7, 2.17e16, 0.0521, 4.56)),
        classic("Finches", 200_000, 0.5, Published(24, 6.71e16, 0.0785, 259.95)),
    ]


def summarise(study: Study, runs: int, store: str | None) -> Any:
    problem, exact = PROBLEMS[study.problem]
    with warnings.catch_warnings():
        # One classic run has no interval, as in the paper, and so is "imprecise".
        warnings.simplefilter("ignore", sc.SplitcountWarning)
        experiment = sc.experiment(
            {study.problem: problem},
            [study.method],
            runs,
            seed=1,
            store=store,
            true_counts=[exact],
            threads=1,
            time_limit=3600,
            **study.options,
        )
    [summary] = experiment.summaries
    for error in {run.error for run in experiment if run.error}:
        warnings.warn(f"{study.problem}, {study.label}: {error}", stacklevel=1)
    return summary


def spelt(value: float | None, spec: str) -> str:
    return "" if value is None else format(value, spec).replace("e+0", "e").replace("e+", "e")


def timed(seconds: float | None) -> str:
    return spelt(seconds, ",.0f" if seconds and seconds >= 100 else ".3g")


def print_table(columns: list[str], rows: list[list[str]]) -> None:
    for row in (columns, ["---"] * 2 + ["--:"] * (len(columns) - 2), *rows):
        print("|", " | ".join(row), "|")
    print()


def print_tables(results: list[tuple[Study, Any]]) -> None:
    counts, costs = [], []
    for study, ours in results:
        names, paper = [study.problem, study.label], study.published
        averages = [spelt(value, ".3e") for value in (ours.mean, ours.true_count)]
        runs = ", ".join(f"{number} {status}" for status, number in ours.statuses.items())
        counts.append([*names, spelt(paper.average, ".2e"), *averages, spelt(ours.bias, "+.2%"), runs])
        pairs = [spelt(value, ".3g") for value in (paper.levels, ours.levels or None)]
        pairs += [spelt(value, ".2%") for value in (paper.re, ours.re)]
        paper_cost = (paper.re / 0.01) ** 2 * paper.seconds
        costs.append([*names, *pairs, *map(timed, (paper.seconds, ours.seconds, paper_cost, ours.time_to_1_percent))])
    print_table(["Problem", "Method", "Paper's average", "Ours", "Exact", "Our bias", "Our runs"], counts)
    measures = [title for name in ("levels", "RE", "seconds", "t@1%") for title in (f"Paper's {name}", "Ours")]
    print_table(["Problem", "Method", *measures], costs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--store", help="keep the runs in this file, which `splitcount report` can read")
    parser.add_argument("--runs", type=int, default=10, help="runs of each experiment (the paper's 10)")
    parser.add_argument("--scale", type=float, default=1.0, help="this share of each population, for a quick look")
    parser.add_argument("--only", default="", metavar="TEXT", help="only the problems whose name holds this")
    options = parser.parse_args()
    chosen = [study for study in studies(options.scale) if options.only.lower() in study.problem.lower()]
    if not chosen:
        parser.error(f"the problems are {', '.join(PROBLEMS)}")
    print_tables([(study, summarise(study, options.runs, options.store)) for study in chosen])


if __name__ == "__main__":
    main()
