import pytest

from rtm.compute import threads
from rtm.driver.reserve import ReservedState
from tests.support import make_setup


@pytest.fixture
def two_threads(monkeypatch):
    monkeypatch.setattr(threads, "_count", 2)


def test_a_reserved_state_is_empty_and_then_left_alone(two_threads):
    reserved = ReservedState(make_setup(shape=(40, 40, 14)).new_state())
    state = reserved.take()
    assert not state.aerosol.any() and not state.gas.any()
    assert not reserved._writer.is_alive()
