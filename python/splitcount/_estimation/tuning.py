"""The settings that steer a count, each with its reason. A benchmark can override one by name; users cannot.

Work is in steps, of which a core takes about 1e8 a second. Read a setting where it is used, as `tuning.NAME`. What only
prices work, caps memory or follows from a formula stands beside the code that it describes.
"""

from __future__ import annotations

from splitcount import _core

# The portfolio

QUICK_STEPS = 1e7
"""What the exact counters get before any pilot starts. It is less than the command takes to start."""
FIRST_BUDGET = 2.5e6
"""The first round of a portfolio: enough for every pilot to try a small problem."""
BUDGET_GROWTH = 1.6
"""From one round to the next. The winner waits for its rivals' last round, so a slow growth wastes little."""
PILOTS_SHARE = 0.25
"""Pilots that are not ready go on until they have had this share of the leader's replicates up to its audit."""
RANK_DECAY = 0.5
"""Among one method's configurations, each gets this share of the steps of the next more promising."""
FAR_OFF_BUDGETS = 150.0
"""An exact counter is getting nowhere if it foresees this many times the steps that all have had ..."""
FAR_OFF_PACE = 0.2
"""... and then takes only this much of its share, unless its case has failed the audit and been split."""
HOPEFUL_PACE = 0.3
"""The exact counters' steps for each of a first attempt's. They make up the rest once it has passed or failed."""
SPLIT_PACE = 0.5
"""After a split, a case's counters and those of the whole part each get this many steps for one of the estimators'."""
LONG_REFINEMENT = 2e8
"""Once they have had this many, replicates that only sharpen an audited estimate ..."""
REFINEMENT_PACE = 0.01
"""... give them this much for each step, as they do the pilots. Both run on one machine, and hold back a cluster."""
SEARCH_SHARE = 0.7
"""Of the exact counters' steps on a formula. AllSAT gets the rest, and with a projection the two swap."""
SEARCH_CREDIT = 8.0
"""The search may take this many times its budget, for as long as it foresees that it will then finish ..."""
LEAST_CREDITED = 2e7
"""... once that budget is this large. An earlier forecast is too rough, and would slow the quick estimates."""
FRONTIER_SHARE = 0.3
"""On top, for the frontier DP, where the formula is narrow enough for it."""
BACKTRACKING_SHARE = 0.7
"""On top, for backtracking, on a small formula ..."""
LEAST_BINARY_SHARE = 0.8
"""... in which this share of the clauses are binary."""
ELIMINATION_SHARE = 0.4
"""On top, for bucket elimination. It spends a quarter on orders, and has a tenth while those are far out of reach."""
ELIMINATION_CREDIT = 3.0
"""It may take this many times its budget at once, since it alone knows that it will finish."""
MINI_BUCKETS_SHARE = 0.9
"""Of the pilots' steps on a formula. They leave the race early where their particles die."""
KARP_LUBY_SHARE = 0.4
"""Likewise. Its pilot leaves at once unless the formula is a circuit."""
CHAINS_SHARE = 0.3
"""Of the pilots' steps on a formula, against 0.9 for enumeration. Chains win less often, and by a shorter pilot."""

# Replicates

FIRST_ROUND = 24
"""The fewest replicates on which an estimate is converged, so that their spread shows a heavy tail."""
FEWEST_REPLICATES = 10
"""In its place, where the request is loose and the replicates are expected to be far more precise than that."""
LOOSE_SE = 0.045
"""A request is loose from this standard error up, which is about ±10%."""
LOOSEST_SE = 0.1
"""The most that is asked of a small case. Noisier estimates cannot be told from wrong ones."""

# The audit

EARLY_AUDIT_SE = 0.025
"""An estimate is audited as soon as it is this precise, so that a long run has an interval early."""
RIVAL_SE = 0.075
"""What a second opinion aims for: a quarter of the count that is missed then shows nineteen times in twenty."""
RIVALS_WAIT = 0.5
"""Other pilots get this many times the estimate's steps, before a shaken copy of the leader's may give it."""
SUSPICIOUS_GAP = 1.5
"""In standard errors. A larger gap between two opinions doubles the rival's replicates, twice at most ..."""
FAILING_GAP = 3.0
"""... and then fails if it is past this ..."""
HIGHER_GAP = 2.0
"""... or past this, where the rival is the higher."""
MARGINAL_TOLERANCE = 0.02
"""A gap in a variable's share of true values that is never held against a run."""
STEADY_VARIANCE = 0.1
"""A pilot's run with no more relative variance is steady, and so contradicts an estimate by its marginals."""
RARE_SHARE = 0.004
"""The draws lack a literal if no more than this share of them has it."""
SHORTFALL = 3.0
"""A region is missed if it has this many times the share that the draws give it."""
FARTHEST_MEASURED = 2
"""How many of the solver's farthest models have a literal of theirs measured afresh."""
MEASURING_SHARE = 0.25
"""More are measured, for this share of the estimate's steps, or four times that where none could be screened."""
SCREENED_GROUPS = 8
"""All lacking literals are screened in this many groups at most, so that a large one is not lost among the rest."""
MOST_LISTED = 1000.0
"""A count up to this is not estimated, but listed."""
RETRIES = 2
"""Replicates that merely spread are made larger this many times before their case is split."""
STRAYED = 30.0
"""One that finds this many times as much as most has been where they do not go, and more lanes seldom mend that."""
SWITCH_USES = 8.0
"""Nor do they where the highest differs in a variable that is in this many times the usual constraints."""
LEAST_BLINDNESS = 10.0
"""After a split, a case is left open only if it would be negligible at this many times its pilots' figure."""
MEASURE_MARGIN = 100.0
"""A lacking literal is accounted for by one sound run, if that finds this many times less than would matter."""
OPEN_SHARE = 0.25
"""Of the error asked for, what may go to cases that are left open."""
PATIENCE_STEPS = 2e9
"""With fixed replicates, or for draws, an audit fails if it takes more than this and than ten attempts."""

# Stochastic enumeration

ORDERS = ("connected", "given", "occurrences", "activity")
"""The orders of decisions, each with a pilot of its own. None is best on every formula."""
VARIATIONS = ("marginals", "tempering", "learnt clauses", "probing")
"""What each of those pilots tries, in turn, on top of its best proposal so far."""
DIAGNOSTICS = ("tempered", "flatter", "sharper", "myopic", "untaught", "reversed")
"""How the audit's diagnostic runs are steered otherwise. The first three are for weights that arrive late."""
JITTER = 0.02
"""A shaken order moves each variable by about this share of its length. More would often undo what made it good."""
TRIAL_GROWTH = 3.0
"""From one size of a pilot's trials to the next."""
PILOT_REPLICATES = 2.0
"""A pilot goes on until it has cost as much as this many of its replicates."""
LEAST_REPLICATE_STEPS = 4e5
"""Where lanes are cheap, more of them than the variance asks for guard against tails that it does not show."""
LANES_PER_ODDS = 4.0
"""Where an unlikely value must be taken, a lane that takes it earlier than the rest has to stand a chance."""

# Mini-buckets, and Karp and Luby's method

FIRST_ENTRIES = 7e4
"""The joint states of the first mini-buckets in all: about a millisecond's work."""
ENTRIES_GROWTH = 8.0
"""From one trial's mini-buckets to the next. It takes a few more variables in each to tighten the bound."""
LEAST_LOOSE_ENTRIES = 4e6
"""With a loose bound, smaller mini-buckets are not believed: two orders can both miss a Potts model's ordered phase."""
PROMISING_GAP = 1e8
"""A bound within this factor of its estimate shows that mini-buckets suit the problem ..."""
PROMISING_CREDIT = 4.0
"""... and their pilot may then take this many times its budget, so that a blinder method does not lead first."""
MESSAGE_PASSES = 3
"""Forward, with a pass back in between. The first alone matches beliefs that know nothing of later buckets."""
NEXT_TRIAL_WORTH = 2.0
"""A pilot is ready once its replicates would take no more than this many of its next trials."""
TIGHT_PARTICLES = 30.0
"""A replicate with this many times bound / count particles needs no audit: a first round meets any 1% of the count."""
TIGHT_WORTH = 6.0
"""It is made so large if that takes at most this many times the particles, which is about what an audit takes."""
LEAST_SHARE_IN_GATES = 0.5
"""A formula is taken for a circuit if this share of its clauses define gates."""
KARP_LUBY_HEAD_START = 1.5e7
"""For its pilot on a circuit, since its answer needs no audit. It leaves the race if no trial is a model by then."""

# Small p-values

CLIMB_VARIANCE = 0.2
"""The most relative variance that one climb is planned to have. Noisier ones are too skewed for Student's interval."""
UNEVEN_CLIMBS = 0.8
"""Climbs with this much have met something slow that their pilot did not."""
DESCENTS = 4
"""The runs from the data. A trap shows in each of them, and they add a sixth to a first round."""
DESCENT_GAP = 3.5
"""In standard errors, between them and the climbs. Each of thousands of values is held to it."""
TAIL_EFFORTS = (1, 4, 16)
"""The length of the runs in each attempt at a tail, over what its pilot asks for."""


def override(name: str, value: object) -> None:
    """For the whole process. The name may be one of the core's settings, in src/tuning.rs."""
    if name.isupper() and name in globals():
        globals()[name] = value
    elif not (isinstance(value, int | float) and _core.override_setting(name, value)):
        raise KeyError(name)
