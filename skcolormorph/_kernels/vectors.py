"""Blocks of cells held in vector registers.

LLVM vectorizes a loop over a fixed number of inputs by itself. To take the extremum of any number of them
without a store in between, the running result has to be a vector value, which numba has no type for.
LLVM cuts a block into whatever registers the processor has.
"""

import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 64
"""The cells in a block. A block of 64-bit cells has half as many, or it would fill all the registers of AVX2."""

CACHE_LINE = 64
"""The bytes that the processor fetches from memory at once."""

UNPACKED = 16
"""How many keys `unpack_block` turns into colors at once."""


def _lanes(dtype: Any) -> int:
    return LANES if dtype.bitwidth < 64 else LANES // 2


class _Block(types.Type):
    def __init__(self, dtype: Any) -> None:
        super().__init__(f"Block({dtype})")
        self.dtype = dtype


@register_model(_Block)
class _BlockModel(models.PrimitiveModel):
    def __init__(self, manager: Any, block: _Block) -> None:
        cell = manager.lookup(block.dtype).get_value_type()
        super().__init__(manager, block, ir.VectorType(cell, _lanes(block.dtype)))


def _address(context: Any, builder: Any, array: Any, args: Any, pointee: Any) -> Any:
    """The address of element ``args[1]`` of the array ``args[0]``, as a pointer to the LLVM type ``pointee``."""
    data = context.make_array(array)(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), pointee.as_pointer())


@intrinsic
def lanes(typing_context: Any, cells: Any) -> Any:
    """The cells in a block of this array."""
    return types.intp(cells), lambda context, *_: context.get_constant(types.intp, _lanes(cells.dtype))


@intrinsic
def load(typing_context: Any, cells: Any, at: Any) -> Any:
    """The block at ``cells[at]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, cells, args, block), align=1)

    return _Block(cells.dtype)(cells, types.intp), generate


@intrinsic
def store(typing_context: Any, cells: Any, at: Any, block: Any) -> Any:
    """Write a block at ``cells[at]``."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, cells, args, args[2].type), align=1)

    return types.void(cells, types.intp, block), generate


@intrinsic
def copy_bytes(typing_context: Any, out: Any, to: Any, cells: Any, at: Any, size: Any) -> Any:
    """``out[to : to + size] = cells[at : at + size]``, of bytes. A small, constant size takes one instruction."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        target = _address(context, builder, out, args, ir.IntType(8))
        source = _address(context, builder, cells, args[2:], ir.IntType(8))
        cgutils.raw_memcpy(builder, target, source, args[4], itemsize=1)

    return types.void(out, types.intp, cells, types.intp, types.intp), generate


def _word_loader(dtype: Any) -> Any:
    def load_word(typing_context: Any, cells: Any, at: Any) -> Any:
        """The bytes from ``cells[at]`` on as one number, with the first byte lowest."""

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            word = builder.load(_address(context, builder, cells, args, ir.IntType(dtype.bitwidth)), align=1)
            return word if sys.byteorder == "little" else builder.bswap(word)

        return dtype(cells, types.intp), generate

    return intrinsic(load_word)


@intrinsic
def unpack_block(typing_context: Any, out: Any, to: Any, keys: Any, at: Any) -> Any:
    """Write the colors of ``keys[at : at + UNPACKED]`` to ``out[to:]``: each key's low three bytes, highest first."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        all_bytes = ir.VectorType(ir.IntType(8), 8 * UNPACKED)
        cells = builder.load(_address(context, builder, keys, args[2:], all_bytes), align=1)
        rgb_bytes = (2, 1, 0) if sys.byteorder == "little" else (5, 6, 7)
        wanted = [8 * key + byte for key in range(UNPACKED) for byte in rgb_bytes]
        picked = builder.shuffle_vector(cells, cells, ir.Constant(ir.VectorType(ir.IntType(32), len(wanted)), wanted))
        builder.store(picked, _address(context, builder, out, args, picked.type), align=1)

    return types.void(out, types.intp, keys, types.intp), generate


def _prefetcher(block: bool) -> Any:
    def prefetch(typing_context: Any, cells: Any, at: Any) -> Any:
        """Start to fetch the cell or block at ``cells.flat[at]`` into the cache. Only a hint: ``at`` may be outside."""

        def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
            pointer, int32 = ir.IntType(8).as_pointer(), ir.IntType(32)
            hint_type = ir.FunctionType(ir.VoidType(), [pointer, int32, int32, int32])
            hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], hint_type)
            first = _address(context, builder, cells, args, ir.IntType(8))
            size = _lanes(cells.dtype) * cells.dtype.bitwidth // 8 if block else 1
            for_reading, into_second_level, as_data = int32(0), int32(2), int32(1)
            for offset in range(0, size, CACHE_LINE):
                builder.call(hint, [builder.gep(first, [int32(offset)]), for_reading, into_second_level, as_data])

        return types.void(cells, types.intp), generate

    return intrinsic(prefetch)


def _picker(comparison: str) -> Any:
    """An intrinsic that compares two blocks, and takes the winning cell in each lane."""

    def pick(typing_context: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            if isinstance(a.dtype, types.Float):
                compare = builder.fcmp_ordered
            else:
                compare = builder.icmp_signed if a.dtype.signed else builder.icmp_unsigned
            return builder.select(compare(comparison, *args), *args)

        return a(a, a), generate

    return intrinsic(pick)


load_word, load_half_word = _word_loader(types.int64), _word_loader(types.int32)
lesser, greater = _picker("<"), _picker(">")
prefetch_block, prefetch_cell = _prefetcher(block=True), _prefetcher(block=False)
