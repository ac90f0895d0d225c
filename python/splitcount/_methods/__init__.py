"""The methods that fit any part with chains, one file each."""

from __future__ import annotations

from splitcount._estimation.chain_part import ChainPart
from splitcount._estimation.plans import Builder
from splitcount._methods import capture_recapture, classic, extended, monte_carlo, splitting

ON_CHAINS: dict[str, Builder[ChainPart]] = {
    "splitting": splitting.estimator,
    "classic": classic.estimator,
    "capture-recapture": capture_recapture.estimator,
    "extended-capture-recapture": extended.estimator,
    "monte-carlo": monte_carlo.estimator,
}
