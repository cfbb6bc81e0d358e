"""Has numba write less LLVM code, which is most of what compiling costs.

Numba keeps nearly every variable on the stack, and copies it whole at each use.
For a tuple of twenty arrays, LLVM then has to undo hundreds of loads and stores each time.
"""

from collections import Counter
from typing import Any

from numba.core import ir
from numba.core.analysis import compute_cfg_from_blocks, compute_use_defs
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _Lower(Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        if getattr(self.func_ir.func_id.func, "stays_apart", False):
            self.function.attributes.add("noinline")

    def _find_singly_assigned_variable(self) -> None:
        """A variable needs no place on the stack if its one assignment comes before every use, on every path."""
        super()._find_singly_assigned_variable()
        assignments = [
            (statement.target.name, label)
            for label, block in self.blocks.items()
            for statement in block.find_insts(ir.Assign)
        ]
        counts = Counter(name for name, _ in assignments)
        homes = {name: label for name, label in assignments if counts[name] == 1}
        dominators = compute_cfg_from_blocks(self.blocks).dominators()
        for label, names in compute_use_defs(self.blocks).usemap.items():
            for name in names & homes.keys():
                # Blocks are written in the order of their labels.
                if not (homes[name] < label and homes[name] in dominators.get(label, ())):
                    del homes[name]
        self._singly_assigned_vars.update(homes)


@register_pass(mutates_CFG=True, analysis_only=False)
class LeanLowering(NativeLowering):
    _name = "lean_lowering"

    @property
    def lowering_class(self) -> Any:
        return _Lower
