"""Proposals for the audit's diagnostic runs, each of which keeps lanes that the best one drops."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from splitcount._estimation import tuning
from splitcount._estimation.opinion import Floats
from splitcount._kinds.formula.enumeration.learning import by_role
from splitcount._kinds.formula.enumeration.proposal import Proposal, tempering_caps


def diagnostic_proposals(best: Proposal, survey: Floats) -> Iterator[tuple[str, Proposal]]:
    formula, layout = best.formula, best.layout

    def reweighed(**how: float) -> Proposal:
        proposal = Proposal.untaught(layout, best.usual, **how).taught(survey, by_marginals=False)
        return proposal._replace(checkpoints=best.checkpoints)

    if formula.is_weighted:
        for cap in tempering_caps(formula) if "tempered" in tuning.DIAGNOSTICS else ():
            yield f"tempered {cap:.1f}", reweighed(cap=cap)
        if "flatter" in tuning.DIAGNOSTICS:
            yield "flatter", reweighed(power=0.6)
        if "sharper" in tuning.DIAGNOSTICS:
            yield "sharper", reweighed(power=1.3)
    if "myopic" in tuning.DIAGNOSTICS:
        yield "myopic", best._replace(look_ahead=best.log_weights.max(axis=1))
    if "untaught" in tuning.DIAGNOSTICS:
        yield "untaught", Proposal.untaught(layout, best.usual)
    if "reversed" in tuning.DIAGNOSTICS:
        yield "reversed", best._replace(layout=replace(layout, order=by_role(layout.order[::-1], formula)))
