"""Extending the dynamic programme's labels along an arc, for several lengths in one vector instruction.

A label is a value with, in its low bits, the node that came before. Each state keeps its best two.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pmsched.kernels.jit import Ints, inlined

LANES = 8
NODE_BITS = 10  # for up to 1,023 jobs and the depot
NODE = (1 << NODE_BITS) - 1


@inlined
def extend_one(best: Ints, second: Ints, source: np.uint64, target: np.uint64, head: int, gain: int) -> None:
    """Offer `target` the best label at `source` that did not come from `head`, with `gain` added."""
    label = second[source] if best[source] & NODE == head else best[source]
    new = (label & ~NODE) + gain
    second[target] = max(second[target], min(best[target], new))
    best[target] = max(best[target], new)


def _type_extend_lanes(context: Any, best: Any, second: Any, source: Any, target: Any, head: Any, gain: Any) -> Any:
    return types.void(best, second, types.int64, types.int64, types.int64, types.int64), _emit_extend_lanes


def _emit_extend_lanes(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    vector = ir.VectorType(ir.IntType(64), LANES)
    best, second = (context.make_array(signature.args[0])(context, builder, array).data for array in arguments[:2])
    source, target, head, gain = arguments[2:]

    def address(array: Any, index: Any) -> Any:
        return builder.bitcast(builder.gep(array, [index]), vector.as_pointer())

    def load(array: Any, index: Any) -> Any:
        return builder.load(address(array, index), align=8)

    def spread(scalar: Any) -> Any:
        first = builder.insert_element(vector(None), scalar, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    def pick(comparison: str, one: Any, other: Any) -> Any:
        return builder.select(builder.icmp_signed(comparison, one, other), one, other)

    leading, leader = load(best, source), load(best, target)
    turns_back = builder.icmp_signed("==", builder.and_(leading, vector([NODE] * LANES)), spread(head))
    label = builder.select(turns_back, load(second, source), leading)
    new = builder.add(builder.and_(label, vector([~NODE] * LANES)), spread(gain))
    builder.store(pick(">", load(second, target), pick("<", leader, new)), address(second, target), align=8)
    builder.store(pick(">", leader, new), address(best, target), align=8)


# `extend_one` for `LANES` neighbouring states. Numba will not vectorise so short a loop by itself;
# `benchmarks/hand_written.py` times the difference.
extend_lanes = intrinsic(_type_extend_lanes)
