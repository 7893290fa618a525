"""Shows the compiled code each array as a bare pointer.

numba hands an array to a function as seven words and tests every index for being negative. With two dozen
arrays in the bundle, that was a large part of both the search's time and its compile time.
"""

import operator
from typing import Any

import numpy as np
from numba.core.datamodel.models import PointerModel
from numba.core.types import Integer, intp
from numba.core.types.containers import NamedTuple
from numba.core.types.misc import CPointer
from numba.extending import intrinsic, lower_builtin, register_model
from numba.np.numpy_support import from_dtype

from traffic_opt_plugins.break_assignment.arrays import DTYPES, Arrays


class Pointer(CPointer):  # type: ignore[misc]
    """As numba's own pointer, but it can also point at records."""


register_model(Pointer)(PointerModel)
BUNDLE = NamedTuple([Pointer(from_dtype(np.dtype(DTYPES[name]))) for name in Arrays._fields], Arrays)


@lower_builtin(operator.getitem, Pointer, Integer)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], intp)
    return context.unpack_value(
        builder, signature.return_type, builder.gep(arguments[0], [index], inbounds=True)
    )


@intrinsic  # type: ignore[untyped-decorator]
def unpack(_: Any, addresses: Any) -> Any:
    """The bundle of arrays, from the table of their addresses."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slots = (builder.gep(arguments[0], [context.get_constant(intp, n)]) for n in range(len(BUNDLE)))
        pointers = [
            builder.inttoptr(builder.load(slot), context.get_value_type(kind))
            for slot, kind in zip(slots, BUNDLE, strict=True)
        ]
        return context.make_tuple(builder, BUNDLE, pointers)

    return BUNDLE(addresses), generate
