import shutil
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "files"


@pytest.fixture
def released():
    """The files as they were stored; only to be read."""
    return FILES


@pytest.fixture
def folder(tmp_path):
    """A copy to work in."""
    return shutil.copytree(FILES, tmp_path / "folder")
