"""Shows the compiled code each array as a bare pointer.

numba hands an array to a function as seven words and tests every index for being negative. With two dozen
arrays in the bundle, that was a large part of both the search's time and its compile time.
"""

import operator
from typing import Any

from numba.core.datamodel.models import PointerModel
from numba.core.types import Integer, intp
from numba.core.types.containers import NamedTuple
from numba.core.types.misc import CPointer
from numba.extending import intrinsic, lower_builtin, register_model


class Pointer(CPointer):  # type: ignore[misc]
    """As numba's own pointer, but it can also point at records."""


register_model(Pointer)(PointerModel)


@lower_builtin(operator.getitem, Pointer, Integer)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], intp)
    return context.unpack_value(
        builder, signature.return_type, builder.gep(arguments[0], [index], inbounds=True)
    )


@intrinsic  # type: ignore[untyped-decorator]
def as_pointers(_: Any, bundle: Any) -> Any:
    """The same named tuple, with a pointer for each array."""
    result = NamedTuple([Pointer(array.dtype) for array in bundle], bundle.instance_class)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = [builder.extract_value(arguments[0], number) for number in range(len(bundle))]
        data = [
            context.make_array(kind)(context, builder, a).data for kind, a in zip(bundle, arrays, strict=True)
        ]
        return context.make_tuple(builder, result, data)

    return result(bundle), generate
