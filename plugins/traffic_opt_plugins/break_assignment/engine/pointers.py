"""Shows the compiled code each array as a bare pointer, and the bundle as the table of their addresses.

numba hands an array to a function as seven words and tests every index for being negative. With dozens of
arrays in the bundle, that is a large part of both the search's time and its compile time.
"""

import operator
from typing import Any

from numba.core.datamodel.models import PointerModel
from numba.core.types import Integer, int64, intp
from numba.core.types.misc import CPointer
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_builtin, lower_getattr_generic, register_model
from numba.np.numpy_support import from_dtype

from traffic_opt_plugins.break_assignment.arrays import DTYPES, Arrays


class Pointer(CPointer):  # type: ignore[misc]
    """As numba's own pointer, but it can also point at records."""


class Bundle(CPointer):  # type: ignore[misc]
    """Points at `Arrays.addresses`, and has the attributes of `Arrays`."""


register_model(Pointer)(PointerModel)
register_model(Bundle)(PointerModel)
BUNDLE = Bundle(int64)
POINTERS = {name: Pointer(from_dtype(dtype)) for name, dtype in DTYPES.items()}


@lower_builtin(operator.getitem, Pointer, Integer)  # type: ignore[untyped-decorator]
def _element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], intp)
    address = builder.gep(arguments[0], [index], inbounds=True)
    return context.unpack_value(builder, signature.return_type, address)


@infer_getattr
class _ArrayTypes(AttributeTemplate):  # type: ignore[misc]
    key = Bundle

    def generic_resolve(self, bundle: Bundle, name: str) -> Pointer | None:
        return POINTERS.get(name)


@lower_getattr_generic(Bundle)  # type: ignore[untyped-decorator]
def _array(context: Any, builder: Any, bundle: Bundle, table: Any, name: str) -> Any:
    entry = builder.gep(table, [context.get_constant(intp, Arrays._fields.index(name))], inbounds=True)
    address = builder.load(builder.bitcast(entry, context.get_value_type(POINTERS[name]).as_pointer()))
    # The table never changes, so the optimizer may keep an address in a register.
    address.set_metadata("invariant.load", builder.module.add_metadata([]))
    return address
