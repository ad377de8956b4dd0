"""The dot product of bytes and 16-bit integers, in which the second pass spends its time.

From a plain loop, LLVM multiplies only eight pairs at once. Spelled out as vectors, the products
fill the processor's widest registers, whatever its kind.
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils

from najimi.jit import inlined
from najimi.lm.arrayfile import Array

BLOCK = 64


@inlined
def dot(row: Array, vector: Array) -> np.int32:
    """Both are contiguous, and `row` is at least as long as `vector`."""
    blocks = len(vector) // BLOCK
    total = _dot_of_blocks(row, vector, blocks)
    for at in range(blocks * BLOCK, len(vector)):
        total += row[at] * vector[at]
    return np.int32(total)


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def _dot_of_blocks(_: Any, row: Any, vector: Any, blocks: Any) -> Any:
    wide, halved = (ir.VectorType(cgutils.int32_t, lanes) for lanes in (BLOCK, BLOCK // 2))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def block(kind: Any, array: Any, index: Any) -> Any:
            data = context.make_array(kind)(context, builder, array).data
            narrow = ir.VectorType(context.get_data_type(kind.dtype), BLOCK)
            address = builder.gep(builder.bitcast(data, narrow.as_pointer()), [index])
            return builder.sext(builder.load(address, align=1), wide)

        sums = cgutils.alloca_once_value(builder, halved(None))
        with cgutils.for_range(builder, arguments[2]) as loop:
            products = builder.mul(
                block(row, arguments[0], loop.index), block(vector, arguments[1], loop.index)
            )
            # Multiplying and adding each two neighbours is one instruction.
            even, odd = (
                builder.shuffle_vector(products, products, halved(list(range(first, BLOCK, 2))))
                for first in (0, 1)
            )
            builder.store(builder.add(builder.load(sums), builder.add(even, odd)), sums)
        name = f"llvm.vector.reduce.add.v{halved.count}i32"
        kind = ir.FunctionType(cgutils.int32_t, [halved])
        total = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(total, [builder.load(sums)])

    is_contiguous = row.layout == vector.layout == "C"
    return (numba.int32(row, vector, blocks), generate) if is_contiguous else None
