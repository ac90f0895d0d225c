"""What `count` and `marginals` do with `executor` and `checkpoint`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping

from splitcount import _core
from splitcount._estimation.plan import Replicator
from splitcount._jobs.options import checked_seed


@contextlib.contextmanager
def spreading(
    executor: object, path: object, run: Mapping[str, object], seed: object, control: _core.Control
) -> Iterator[tuple[Replicator, int]]:
    """Gives where the replicates come from, and the seed. `run` holds all else that they depend on."""
    chosen = checked_seed(seed)
    if executor is None and path is None:
        yield Replicator(), chosen
        return
    # Most runs have neither, and these slow the start.
    from splitcount._workers.checkpoint import Checkpoint
    from splitcount._workers.cluster import workers_of
    from splitcount._workers.spread import Spread

    with contextlib.ExitStack() as stack:
        workers = checkpoint = None
        if executor is not None:
            stack.callback((workers := workers_of(executor)).close)
        if path is not None:
            stack.callback((checkpoint := Checkpoint(path, run, chosen, is_seed_given=seed is not None)).close)
        stack.callback((spread := Spread(workers, checkpoint, control)).close)
        yield spread, checkpoint.seed if checkpoint else chosen
