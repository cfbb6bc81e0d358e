"""Runs code that is written for the compiler as plain Python, with the same meaning.

There a vector is a numpy array, `x += y` leaves other names for `x` alone, dividing by zero gives infinity
without a word, and a record's fields are attributes.
"""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np


class _Depth(threading.local):
    inside = False  # of such code, whose values need no conversion


_depth = _Depth()


class Values(np.ndarray):
    """An array that behaves as a number does: an augmented assignment makes a new one."""

    __iadd__, __isub__ = np.ndarray.__add__, np.ndarray.__sub__  # type: ignore[assignment]
    __imul__, __itruediv__ = np.ndarray.__mul__, np.ndarray.__truediv__  # type: ignore[assignment]
    __iand__, __ior__ = np.ndarray.__and__, np.ndarray.__or__  # type: ignore[assignment]


class Lanes(Values):
    """A vector of a fixed width. A scalar that meets it takes its precision."""

    compared: Any = np.float64  # for a mask, the precision of a `where` between two scalars

    def __array_ufunc__(self, ufunc: Any, method: Any, *operands: Any, **keywords: Any) -> Any:
        result = getattr(ufunc, method)(*map(plain, operands), **keywords)
        if not isinstance(result, np.ndarray):
            return result
        lanes = result.view(Lanes)
        if lanes.dtype.kind == "b":
            lanes.compared = self.compared if self.dtype.kind == "b" else self.dtype
        return lanes


class Record:
    """Numpy's own record would let its methods hide fields such as `mean` and `size`."""

    def __init__(self, fields: np.void) -> None:
        self.__dict__.update(_fields_=fields, dtype=fields.dtype)

    def __getitem__(self, name: str) -> Any:
        return _with_attributes(self._fields_[name])

    def __setitem__(self, name: str, value: Any) -> None:
        self._fields_[name] = value._fields_ if isinstance(value, Record) else value

    def __getattr__(self, name: str) -> Any:
        if name not in (self._fields_.dtype.names or ()):
            raise AttributeError(f"The record has no field '{name}'.")
        return self[name]

    __setattr__ = __setitem__

    def __repr__(self) -> str:
        return repr({name: self[name] for name in self._fields_.dtype.names})


class Records(np.recarray):
    def __getitem__(self, index: Any) -> Any:
        return _with_attributes(self.view(np.ndarray)[index])


def _with_attributes(item: Any) -> Any:
    if not item.dtype.names:
        return item
    return Record(item) if isinstance(item, np.void) else item.view(Records)


def plain(operand: Any) -> Any:
    """An ordinary array, or a Python number, which numpy gives the precision of the array that it meets."""
    if isinstance(operand, Values):
        return operand.view(np.ndarray)
    return operand.item() if isinstance(operand, np.generic) else operand


def call(function: Callable[..., Any], arguments: Any, keywords: Any, of_values: bool) -> Any:
    """With `of_values`, arrays among the arguments stand for vectors. Otherwise they are only memory."""
    if _depth.inside:
        return function(*arguments, **keywords)
    keywords = {name: _argument(value, of_values) for name, value in keywords.items()}
    _depth.inside = True
    try:
        with np.errstate(all="ignore"):  # `where` computes both of its branches
            return _result(function(*_argument(arguments, of_values), **keywords))
    finally:
        _depth.inside = False


def call_for_each(function: Callable[..., Any], arguments: Any, keywords: Any) -> Any:
    """Broadcast the arrays among the arguments, in tuples too, and call a function of numbers for each element."""
    given = _argument((*arguments, *keywords.values()), of_values=True)
    if not (shape := _shape(given)):
        return call(function, arguments, keywords, of_values=True)
    results = []
    for index in np.ndindex(shape):
        numbers = _element(given, shape, index)
        named = dict(zip(keywords, numbers[len(arguments) :], strict=True))
        results.append(call(function, numbers[: len(arguments)], named, of_values=True))
    gathered = _gathered(results, shape)
    return gathered if _depth.inside else _result(gathered)


def _shape(value: Any) -> tuple[int, ...]:
    return np.broadcast_shapes(*map(_shape, value)) if isinstance(value, tuple) else np.shape(value)


def _element(value: Any, shape: tuple[int, ...], index: tuple[int, ...]) -> Any:
    if isinstance(value, tuple):
        return _like(value, [_element(item, shape, index) for item in value])
    return np.broadcast_to(value, shape)[index]


def _gathered(results: Sequence[Any], shape: tuple[int, ...]) -> Any:
    if results and isinstance(results[0], tuple):
        return _like(results[0], [_gathered(part, shape) for part in zip(*results, strict=True)])
    return np.reshape(results, shape).view(Values)


def _argument(value: Any, of_values: bool) -> Any:
    if isinstance(value, tuple):
        return _like(value, [_argument(item, of_values) for item in value])
    if isinstance(value, (np.ndarray, np.void)) and value.dtype.names:
        return Record(value) if isinstance(value, np.void) else value.view(Records)
    if of_values and (type(value) is np.ndarray or isinstance(value, list)):
        return np.asarray(value).view(Values)
    return np.float64(value) if type(value) is float else value


def _result(value: Any) -> Any:
    if isinstance(value, tuple):
        return _like(value, [_result(item) for item in value])
    return value.view(np.ndarray)[()] if isinstance(value, Values) else value


def _like(original: Any, items: list[Any]) -> Any:
    return original._make(items) if hasattr(original, "_make") else tuple(items)
