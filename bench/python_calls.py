"""Times a large batch through the Python module, and through the library's one function alone.

usage: python_calls.py encode|decode|STAGE PIPELINE ROUNDS SECONDS [KEY=VALUE...]

It prints the Mb/s of the two for each round. The library gets arrays that are ready for it, and
writes to memory that it has used before. The module checks its input and allocates its output.
"""
import sys
import time
from typing import Any, Callable

import numpy as np

import linkloom

N_BITS = 1 << 22  # of information, in a batch
Calls = tuple[Callable[[], object], Callable[[], object]]


def calls_of_codec(codec: linkloom.Codec, direction: str, bits: Any) -> Calls:
    noise = np.random.default_rng(2).normal(0, 2, (len(bits), codec.n_code_bits))
    llrs = (4.0 - 8.0 * codec.encode(bits) + noise).astype(np.float32)
    given = bits if direction == "encode" else llrs
    method = getattr(codec, direction)
    output = method(given)
    handle, session = codec._directions[direction].handle, codec._session

    def bare() -> None:
        session.c.ll_codec_bind_statistics(handle, None)
        session.check(session.c.ll_codec_process(handle, given.ctypes.data, len(given),
                                                 output.ctypes.data, session.error))

    return bare, lambda: method(given)


def calls_of_stage(stage: linkloom.Stage, n_frames: int) -> Calls:
    port = stage._usual.inputs["data"]
    values = np.random.default_rng(2).normal(size=(n_frames, *port.shape))
    given = (values > 0 if port.dtype is np.uint8 else values).astype(port.dtype)
    output, session = stage(given), stage._session

    def bare() -> None:
        session.check(session.c.ll_unit_process(stage._usual.handle, given.ctypes.data, n_frames,
                                                output.ctypes.data, session.error))

    return bare, lambda: stage(given)


def calls_per_second(call: Callable[[], object], seconds: float) -> float:
    """Of CPU time, that of the system and of all threads included."""
    start, n_calls = time.process_time(), 0
    while n_calls == 0 or time.process_time() - start < seconds:
        call()
        n_calls += 1
    return n_calls / (time.process_time() - start)


def main() -> None:
    what, pipeline, n_rounds, seconds, *assignments = sys.argv[1:]
    overrides = {key: value for key, _, value in (each.partition("=") for each in assignments)}
    codec = linkloom.Codec(pipeline, overrides)
    bits = np.random.default_rng(1).integers(0, 2, (N_BITS // codec.n_bits, codec.n_bits), np.uint8)
    calls = (calls_of_codec(codec, what, bits) if what in ("encode", "decode") else
             calls_of_stage(linkloom.Stage(pipeline, what, overrides), len(bits)))
    for _ in range(int(n_rounds)):
        print(*(bits.size / 1e6 * calls_per_second(call, float(seconds)) for call in calls))


if __name__ == "__main__":
    main()
