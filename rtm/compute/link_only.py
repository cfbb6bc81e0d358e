"""Compiles helper functions only as far as their callers need.

Numba optimises every function and makes machine code of it, and then does both again in each caller, at
every level of a call tree. A helper's own machine code never runs, so here it stays as LLVM code until it
is linked into a kernel, where it becomes private to that kernel. Steps of numba's that kernels
have no use for are left out. All this rests on numba's private parts, so `hooks` tries it before it is used.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numba
from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.lowering import Lower
from numba.core.typed_passes import IRLegalization, NativeLowering, NopythonRewrites
from numba.core.types import Function
from numba.core.typing.templates import AbstractTemplate
from numba.core.untyped_passes import InlineClosureLikes

from rtm.compute.lean_lowering import LeanLowering

# These serve expressions of whole arrays, comprehensions, and the release of variables. Kernels do not allocate.
_UNUSED = (NopythonRewrites, InlineClosureLikes, IRLegalization)


def kernel_dispatcher(function: Callable[..., Any], **flags: Any) -> Any:
    return numba.njit(function, pipeline_class=_KernelCompiler, **flags)


def helper_type(function: Callable[..., Any], **flags: Any) -> Any:
    """Like numba's `overload`, which would compile the function again for each kind of caller."""
    compiled = numba.njit(function, pipeline_class=_LinkOnlyCompiler, **flags)

    class Helper(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            return numba.types.Dispatcher(compiled).get_call_type(self.context, arguments, keywords)

        def get_impl_key(self, signature: Any) -> Any:
            return compiled.get_overload(signature.args)

    return Function(Helper)


def overrides_exist() -> bool:
    """Whether numba still has the methods that are replaced here. If it lost one, the rest would be unsafe."""
    library = "_optimize_functions _optimize_final_module _finalize_final_module get_pointer_to_function"
    replaced = {JITCodeLibrary: library, Lower: "pre_lower _find_singly_assigned_variable"}
    return all(hasattr(owner, name) for owner, names in replaced.items() for name in names.split())


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Numba would also set up the passes for each function that is only declared."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _LinkOnlyLibrary(_Library):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    @property
    def codegen(self) -> Any:
        # Once the library is finished, numba would write to a variable in its machine code.
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _KernelLibrary(_Library):
    def add_ir_module(self, module: Any) -> None:
        if module.name == "wrapper":  # it unpacks Python's arguments: long code, which runs once a call
            for function in module.functions:
                if not function.is_declaration:
                    function.attributes.add("noinline")
                    function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        # No one else calls these copies, so LLVM may drop their unused arguments, and the copies that it inlines.
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage == Linkage.linkonce_odr:
                function.linkage = Linkage.internal
        # Numba's first round only serves to prune reference counts, which kernels do not have.
        # Where a kernel has its own vectors, the loops that are left are short or strided, and best left scalar.
        has_vectors = re.search(r"<\d+ x (float|double)>", str(self._final_module))
        passes, builder = self._codegen._module_pass_manager(loop_vectorize=not has_vectors)
        passes.run(self._final_module, builder)


class _Compiler(Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (LeanLowering if step is NativeLowering else step, description)
            for step, description in pipeline.passes
            if step not in _UNUSED
        ]
        pipeline.finalize()
        return [pipeline]


class _KernelCompiler(_Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        if library is None:
            library = _KernelLibrary(target.codegen(), "kernel")
            library.enable_object_caching()
        super().__init__(typing, target, library, *rest)

    def compile_extra(self, function: Any) -> Any:
        with _remembering_signatures():
            return super().compile_extra(function)


class _LinkOnlyCompiler(_Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, library or _LinkOnlyLibrary(target.codegen(), "helper"), *rest)


@contextmanager
def _remembering_signatures() -> Iterator[None]:
    """Numba searches all meanings of an operator at each use, and in each round of typing. Once is enough.

    Its lock lets no other thread compile in the meantime.
    """
    search, found = Function.get_call_type, {}

    def get_call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if key not in found:
            found[key] = search(function, context, arguments, keywords)
        return found[key]

    Function.get_call_type = get_call_type
    try:
        yield
    finally:
        Function.get_call_type = search
