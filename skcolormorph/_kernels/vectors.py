"""Blocks of cells held in vector registers.

LLVM vectorizes a loop over a fixed number of inputs by itself. To take the extremum of any number of them
without a store in between, the running result has to be a vector value, which numba has no type for.
LLVM cuts a block into whatever registers the processor has.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

LANES = 64
"""The cells in a block."""


class _Block(types.Type):
    def __init__(self, dtype: Any) -> None:
        super().__init__(f"Block({dtype})")
        self.dtype = dtype


@register_model(_Block)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, block: _Block) -> None:
        super().__init__(manager, block, ir.VectorType(manager.lookup(block.dtype).get_value_type(), LANES))


def _address(context: Any, builder: Any, array: Any, args: Any) -> Any:
    data = context.make_array(array)(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), context.get_value_type(_Block(array.dtype)).as_pointer())


@intrinsic
def load(typing_context: Any, cells: Any, at: Any) -> Any:
    """``cells[at : at + LANES]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, cells, args), align=1)

    return _Block(cells.dtype)(cells, types.intp), generate


@intrinsic
def store(typing_context: Any, cells: Any, at: Any, block: Any) -> Any:
    """``cells[at : at + LANES] = block``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, cells, args), align=1)

    return types.void(cells, types.intp, block), generate


def _prefetcher(count: int) -> Any:
    def prefetch(typing_context: Any, cells: Any, at: Any) -> Any:
        """Start to fetch ``cells[at : at + count]`` into the cache. It is a hint, so ``at`` may lie outside."""

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
            kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
            hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
            first = builder.bitcast(_address(context, builder, cells, args), pointer)
            for line in range(0, count * cells.dtype.bitwidth // 8, 64):  # To read, into the second level, as data.
                builder.call(hint, [builder.gep(first, [number(line)]), number(0), number(2), number(1)])

        return types.void(cells, types.intp), generate

    return intrinsic(prefetch)


def _picker(comparison: str) -> Any:
    def pick(typing_context: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            if isinstance(a.dtype, types.Float):
                compare = builder.fcmp_ordered
            else:
                compare = builder.icmp_signed if a.dtype.signed else builder.icmp_unsigned
            return builder.select(compare(comparison, *args), *args)

        return a(a, a), generate

    return intrinsic(pick)


lesser, greater = _picker("<"), _picker(">")
prefetch, prefetch_cell = _prefetcher(LANES), _prefetcher(1)
