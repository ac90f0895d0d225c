"""The methods that fit parts of several kinds."""

from __future__ import annotations

from splitcount._estimation.pilot import Start
from splitcount._methods import capture_recapture, classic, extended, monte_carlo, splitting

ON_CHAINS: dict[str, Start] = {
    "splitting": splitting.pilots,
    "classic": classic.pilots,
    "capture-recapture": capture_recapture.pilots,
    "extended-capture-recapture": extended.pilots,
    "monte-carlo": monte_carlo.pilots,
}
