import pytest

from pmsched.bounds import quick


@pytest.fixture
def no_quick_bounds(monkeypatch):
    """Leave every proof to the solver: on small instances the assignment bound would often give it."""
    monkeypatch.setattr(quick, "apply_quick_bounds", lambda run: None)
