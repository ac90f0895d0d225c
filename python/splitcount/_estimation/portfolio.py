"""Races candidates on growing budgets: a part's exact counters among themselves, and its pilots among themselves."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from functools import partial
from typing import Generic, TypeVar

from splitcount import _core
from splitcount._estimation import tuning
from splitcount._estimation.log import log, power_of_ten
from splitcount._estimation.opinion import Opinion
from splitcount._estimation.pilot import Aim, Entry, Pilot, Request
from splitcount._estimation.tasks import side_by_side
from splitcount._model.amounts import Amount
from splitcount._model.counter import Counter
from splitcount._model.memory import TooLarge
from splitcount._model.part import Part

_Candidate = TypeVar("_Candidate", Counter, Pilot)


def growing_budgets(first: float = 0.0) -> Iterator[float]:
    """The steps of each round."""
    total = max(first, tuning.FIRST_BUDGET)
    yield total
    while True:
        yield (steps := (tuning.BUDGET_GROWTH - 1) * total)
        total = min(total + steps, 1e18)


class _Portfolio(Generic[_Candidate]):
    def __init__(self, control: _core.Control) -> None:
        self._control = control
        self._budgets: dict[_Candidate, float] = {}
        self.granted = 0.0

    def _round(
        self,
        steps: float,
        shares: Mapping[_Candidate, float],
        advance: Callable[[_Candidate, float], None],
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        self.granted += steps
        for candidate, share in shares.items():
            self._budgets[candidate] = self._budgets.get(candidate, 0.0) + share * steps
        side_by_side([partial(advance, each, self._budgets[each]) for each in shares], self._control, until=until)


class Counters(_Portfolio[Counter]):
    def __init__(self, part: Part, control: _core.Control, *, sampling: bool = False) -> None:
        super().__init__(control)
        self._counters = part.counters(sampling=sampling)

    @property
    def winner(self) -> Counter | None:
        return next((counter for counter in self._counters if counter.count is not None), None)

    @property
    def is_far_off(self) -> bool:
        return any(_is_far_off(each, self.granted) for each in self._counters if not each.has_given_up)

    @property
    def can_list(self) -> bool:
        return self.winner is None and any(each.lists and not each.has_given_up for each in self._counters)

    def advance(self, budget: float, log_floor: float = -math.inf, is_split: bool = False) -> Amount | None:
        """The count, if it takes them at most this many steps since the start. `log_floor` informs their forecasts."""
        for counter in self._counters:
            counter.log_floor = log_floor
        while self.winner is None and self.granted < budget:
            if not (live := [counter for counter in self._counters if not counter.has_given_up]):
                break
            steps = budget - self.granted
            if len(live) > 1:
                steps = min(steps, max(tuning.FIRST_BUDGET, (tuning.BUDGET_GROWTH - 1) * self.granted))
            shares = self._shares(live, self.granted + steps, 1.0 if is_split else tuning.FAR_OFF_PACE)
            self._round(steps, shares, lambda each, own: each.advance(own, self._control), lambda: bool(self.winner))
        return self.winner.count if self.winner else None

    def _shares(self, live: Sequence[Counter], granted: float, far_off_pace: float) -> dict[Counter, float]:
        """What one that is far off forgoes goes to the others, as far as their own shares reach, and is else saved."""
        paces = {each: each.share * (far_off_pace if _is_far_off(each, granted) else 1) for each in live}
        whole = max(sum(paces.values()), min(sum(each.share for each in live), 1))
        return {counter: pace / whole for counter, pace in paces.items()}


def _is_far_off(counter: Counter, granted: float) -> bool:
    return counter.forecast > tuning.FAR_OFF_BUDGETS * granted


def count_exactly(part: Part, budget: int | None, control: _core.Control) -> Amount | None:
    """For a part that has several counters."""
    return Counters(part, control).advance(math.inf if budget is None else budget)


class Pilots(_Portfolio[Pilot]):
    def __init__(self, part: Part, entries: Sequence[Entry], request: Request, name: str) -> None:
        super().__init__(request.control)
        self.name = name
        self._entries = {
            pilot: entry
            for index, entry in enumerate(entries)
            for pilot in entry.start(part, request._replace(key=request.key.child(index)))
        }
        self.all = list(self._entries)
        self.leaders = [pilot for pilot, entry in self._entries.items() if entry.may_lead]
        self.heard: list[Opinion] = []
        """Of all replicates, and of each pilot's highest trial."""
        self.history: list[tuple[float, float]] = []
        """After each round that left an opinion, the steps so far and the highest count."""
        self.too_large: TooLarge | None = None

    @property
    def opinions(self) -> list[Opinion]:
        """From the highest down."""
        return sorted(filter(None, (pilot.opinion for pilot in self.all)), key=lambda opinion: -opinion.log_count)

    @property
    def highest(self) -> Opinion | None:
        return max(self.heard, key=lambda opinion: opinion.log_floor, default=None)

    def hear(self, opinion: Opinion) -> None:
        if opinion not in self.heard:
            self.heard.append(opinion)

    def add_sibling(self, leader: Pilot) -> list[Pilot]:
        """It has as large a share as all the others, but only gives second opinions. A leader gets one at most."""
        if (sibling := leader.sibling()) is None or any(pilot.name == sibling.name for pilot in self.all):
            return []
        share = sum(entry.share for entry in dict.fromkeys(self._entries.values()))
        self._entries[sibling] = self._entries[leader]._replace(share=share, may_lead=False)
        self.all.append(sibling)
        return [sibling]

    def aim(self, target_se: float) -> Aim:
        floor = self.highest.log_floor if self.highest else -math.inf
        # An opinion with no floor of its own is more of an upper bound.
        telling = [opinion.log_count for opinion in self.opinions if opinion.log_floor > -math.inf]
        return Aim(target_se, floor, max(telling, default=min([each.log_count for each in self.opinions] or [floor])))

    def cheapest(
        self, candidates: Sequence[Pilot], target_se: float, deadline: float = math.inf
    ) -> Generator[float, None, Pilot | None]:
        """Runs them until one is ready and worth following, or all have had `deadline` steps since the start.

        Each round's steps are yielded before it.
        """
        budgets = growing_budgets((tuning.BUDGET_GROWTH - 1) * self.granted / 4)
        while live := [pilot for pilot in candidates if pilot.failure is None]:
            live, aim = [pilot for pilot in live if self._entries[pilot].share] or live, self.aim(target_se)
            forecasts = {pilot: pilot.forecast(aim) for pilot in live}
            waiting = [pilot for pilot in live if not pilot.is_ready(aim)]
            best = min((pilot for pilot in live if pilot not in waiting), key=forecasts.__getitem__, default=None)
            due = math.inf if best is None else self._wait_for_others(best, target_se) - self.granted
            if best is not None and (due <= 0 or not waiting):
                return best
            if self.granted >= deadline:
                return None
            yield (steps := min(next(budgets), max(due, tuning.FIRST_BUDGET)))
            self._round(steps, self._shares(waiting, forecasts), partial(self._advance, aim))
            for opinion in filter(None, (pilot.highest or pilot.opinion for pilot in waiting)):
                self.hear(opinion)
            self.history += [(self.granted, opinion.log_count) for opinion in self.opinions[:1]]
            self._log(waiting, self.aim(target_se))
        return None

    def _wait_for_others(self, best: Pilot, target_se: float) -> float:
        to_audit, in_all = (best.forecast(self.aim(se)) for se in (max(target_se, tuning.EARLY_AUDIT_SE), target_se))
        return tuning.PILOTS_SHARE * to_audit + tuning.REFINEMENT_PACE * (in_all - to_audit)

    def _shares(self, pilots: Sequence[Pilot], forecasts: Mapping[Pilot, float]) -> dict[Pilot, float]:
        weights, sums = {}, dict[Entry, float]()
        for pilot in pilots:
            entry = self._entries[pilot]
            rank = sum(self._entries[other] == entry and forecasts[other] < forecasts[pilot] for other in pilots)
            weights[pilot] = tuning.RANK_DECAY**rank
            sums[entry] = sums.get(entry, 0.0) + weights[pilot]
        whole = sum(entry.share or 1 for entry in sums)
        for pilot in pilots:
            entry = self._entries[pilot]
            weights[pilot] *= (entry.share or 1) / whole / sums[entry]
        return weights

    def _advance(self, aim: Aim, pilot: Pilot, budget: float) -> None:
        try:
            pilot.advance(budget, aim)
        except TooLarge as error:
            pilot.failure, self.too_large = f"The {pilot.method} method does not fit: {error}", error

    def _log(self, pilots: Sequence[Pilot], aim: Aim) -> None:
        found = [
            f"{pilot.name} {power_of_ten(pilot.opinion.log_count)} in {pilot.forecast(aim):.1e}"
            for pilot in pilots
            if pilot.opinion
        ]
        log(self._control, f"{self.name}: pilots, {self.granted:.1e} steps: {'; '.join(found) or 'nothing yet'}")
