"""Functions that both Python and compiled code can call."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any

from numba.core.registry import cpu_target
from numba.extending import intrinsic, typeof_impl

from rtm.compute import in_python


class Shared:
    """Python runs `py_func` as it stands. Compiled code gets what `declare` tells numba, when it first asks."""

    def __init__(self, function: Callable[..., Any], declare: Callable[[], Any]) -> None:
        update_wrapper(self, function)
        self.py_func, self._declare, self._type = function, declare, None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return in_python.call(self.py_func, arguments, keywords, of_values=True)

    def __repr__(self) -> str:
        return f"<function {self.py_func.__module__}.{self.py_func.__qualname__}>"

    def __reduce__(self) -> str:
        return self.py_func.__qualname__  # pickled by name, as functions are

    def numba_type(self) -> Any:
        if self._type is None:
            self._type = self._declare()
        return self._type


typeof_impl.register(Shared)(lambda function, _: function.numba_type())


def primitive(in_numpy: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Marks the definition of a numba intrinsic, and gives it `in_numpy` as its meaning in Python."""

    def declare(definition: Callable[..., Any]) -> Shared:
        shared = Shared(in_numpy, lambda: type_of_registered(intrinsic(definition)))
        return update_wrapper(shared, definition)  # type: ignore[return-value]

    return declare


def type_of_registered(function: Any) -> Any:
    """Of an intrinsic, or of a function with an overload."""
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(function)


def fail_unless(context: Any, builder: Any, condition: Any, error: type[Exception], message: str) -> None:
    """Write a check for the checked mode. `{function}` in the message is the one that is being compiled."""
    function = builder.module.name.partition("$")[0].partition("__v")[0]
    with builder.if_then(builder.not_(condition), likely=False):
        context.call_conv.return_user_exc(builder, error, (message.format(function=function),))
