"""One server for all the tests of a file. Each test begins with an empty board."""

import threading

import pytest

from pmsched.board.desk import Desk
from pmsched.board.folder import WorkFolder
from pmsched.board.server import BoardServer


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    desk = Desk(WorkFolder.claim(tmp_path_factory.mktemp("board") / "my work"))
    server = BoardServer(desk)
    thread = threading.Thread(target=server.run)
    thread.start()
    yield desk, server.address
    server.end()
    thread.join()
    desk.close()
