from importlib import import_module

import pytest

from rtm.moved import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_module_itself(old):
    module = import_module(old)
    assert module is import_module(MOVED[old]) and module.__spec__.name == MOVED[old]


def test_every_form_of_import_works():
    import rtm.core.simd_bins
    from rtm.core.jit import kernel
    from rtm.core.known_shapes import with_known_shapes
    from rtm.processes.remap import Remap

    from rtm.core import simd

    assert (simd.LANES, rtm.core.simd_bins.BLOCK) == (8, 48)
    assert all(map(callable, (kernel, with_known_shapes, Remap)))
    with pytest.raises(ModuleNotFoundError):
        import_module("rtm.core.never_there")
