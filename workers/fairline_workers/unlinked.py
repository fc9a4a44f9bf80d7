"""Compiles a function that only kernels call as far as LLVM's IR, and no further.

Numba would optimise each such function and make machine code for it, although only the copy inside a kernel
ever runs. That is half of the first run's wait. This leans on Numba's internals, so check it on an upgrade.
"""

from typing import Any

from llvmlite import binding
from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """The kernel that takes the function in is optimised as a whole."""

    def _finalize_final_module(self) -> None:
        """Numba looks up the function's environment in the engine, so that alone goes there."""
        environments = (each for each in self._final_module.global_variables if "NumbaEnv" in each.name)
        module = binding.parse_assembly("\n".join(map(str, environments)))
        self._codegen._add_module(module)
        self._codegen._engine.finalize_object()
        self._finalized = True


class UnlinkedCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def without_literals(dispatcher: Any) -> Any:
    """Or Numba compiles the function again for each constant that it is called with."""
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: template_for(
        tuple(map(types.unliteral, given)), named
    )
    return dispatcher
