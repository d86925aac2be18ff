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


def _address(context: Any, builder: Any, array: Any, args: Any, pointee: Any) -> Any:
    """The place ``args[1]`` in the array ``args[0]``, as a pointer to that LLVM type."""
    data = context.make_array(array)(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), pointee.as_pointer())


@intrinsic
def load(typing_context: Any, cells: Any, at: Any) -> Any:
    """``cells[at : at + LANES]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, cells, args, block), align=1)

    return _Block(cells.dtype)(cells, types.intp), generate


@intrinsic
def store(typing_context: Any, cells: Any, at: Any, block: Any) -> Any:
    """``cells[at : at + LANES] = block``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, cells, args, args[2].type), align=1)

    return types.void(cells, types.intp, block), generate


@intrinsic
def move_four(typing_context: Any, out: Any, to: Any, cells: Any, at: Any) -> Any:
    """``out[to : to + 4] = cells[at : at + 4]``, of bytes, as one word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        word = builder.load(_address(context, builder, cells, args[2:], ir.IntType(32)), align=1)
        builder.store(word, _address(context, builder, out, args, word.type), align=1)

    return types.void(out, types.intp, cells, types.intp), generate


def _prefetcher(count: int) -> Any:
    def prefetch(typing_context: Any, cells: Any, at: Any) -> Any:
        """Start to fetch ``cells[at : at + count]`` into the cache. It is a hint, so ``at`` may lie outside."""

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
            kind = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
            hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
            first = _address(context, builder, cells, args, ir.IntType(8))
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
