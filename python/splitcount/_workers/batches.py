"""A batch of replicates as a line of JSON, which is what a worker sends back and a checkpoint keeps."""

from __future__ import annotations

import base64
import json
import math
import zlib
from typing import Any, NamedTuple

import numpy as np

from splitcount import _core
from splitcount._estimation.plan import Plan, Record

_RECORDS, _CHECKSUM = b',"records":', b',"crc32":'


class Batch(NamedTuple):
    plan: str
    """Its name within the run."""
    draws: int
    start: int
    stop: int

    @property
    def slots(self) -> list[Slot]:
        return [(self.plan, self.draws, index) for index in range(self.start, self.stop)]

    def run(self, plan: Plan, control: _core.Control) -> bytes:
        records = plan.replicate(range(self.start, self.stop), self.draws, control)
        line = b'{"batch":' + _json(self) + _RECORDS + _json([_encoded(list(record)) for record in records])
        return line + _CHECKSUM + b"%d}\n" % zlib.crc32(line)


Slot = tuple[str, int, int]
"""A replicate's plan, draws and index."""


def batch_in(line: bytes) -> Batch | None:
    """None for a line that is torn or damaged."""
    body, _, checksum = line.rstrip().rpartition(_CHECKSUM)
    if not body or checksum != b"%d}" % zlib.crc32(body):
        return None
    return Batch(*json.loads(body[: body.index(_RECORDS)] + b"}")["batch"])


def records_in(line: bytes) -> dict[Slot, Record]:
    whole = json.loads(line, object_hook=_decoded)
    return dict(zip(Batch(*whole["batch"]).slots, (Record(*each) for each in whole["records"]), strict=True))


def _encoded(value: Any) -> Any:
    """Not by pickle, so that opening a checkpoint runs no code."""
    if isinstance(value, np.ndarray):
        is_bits = value.dtype == np.uint8 and value.max(initial=0) <= 1
        data = base64.b64encode((np.packbits(value) if is_bits else value).tobytes()).decode()
        return {"type": "bits" if is_bits else value.dtype.str, "shape": value.shape, "data": data}
    if isinstance(value, Record):
        return {"record": _encoded(list(value))}
    if isinstance(value, list | tuple):
        return [_encoded(each) for each in value]
    value = value.item() if isinstance(value, np.generic) else value
    return {"float": repr(value)} if isinstance(value, float) and not math.isfinite(value) else value


def _decoded(fields: dict[str, Any]) -> Any:
    match fields:
        case {"type": "bits", "shape": shape, "data": data}:
            return np.unpackbits(np.frombuffer(base64.b64decode(data), np.uint8), count=math.prod(shape)).reshape(shape)
        case {"type": dtype, "shape": shape, "data": data}:
            return np.frombuffer(base64.b64decode(data), dtype).reshape(shape).copy()
        case {"record": values}:
            return Record(*values)
        case {"float": text}:
            return float(text)
    return fields


def _json(value: object) -> bytes:
    return json.dumps(value, allow_nan=False, separators=(",", ":")).encode()
