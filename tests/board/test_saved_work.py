"""The work outlives the server."""

import os
import signal
import time
from contextlib import closing

import pytest

from pmsched.board.desk import Desk
from pmsched.board.folder import WorkFolder
from pmsched.board.loading import keep_schedule, task_of
from pmsched.board.state import SavedPlan
from pmsched.board.views import board_view
from pmsched.problem import InputError, check


def opened(path):
    return closing(Desk(WorkFolder.claim(path)))


def test_a_restart_keeps_the_plan_and_what_can_be_undone(tmp_path):
    with opened(tmp_path) as desk:
        desk.use_example()
        inputs = desk.state.inputs
        file = keep_schedule(desk.folder, check(task_of(desk.folder, inputs).instance, [range(12), [], []]))
        desk._advance(plan=SavedPlan(inputs=inputs, file=file))
        desk.move(file, 3, 1, 0)
        with pytest.raises(InputError, match="another tab"):
            desk.move(file, 4, 1, 0)
        before = board_view(desk, None)
    with opened(tmp_path) as desk:
        assert board_view(desk, None) == before
        assert before["plan"]["sequences"][1] == (3,)
        desk.undo()
        assert board_view(desk, None)["plan"]["sequences"][1] == ()

        desk.add_files([desk.folder.keep("letter.csv", b"Dear all,\nhello\n")], "jobs")
        view = board_view(desk, None)
        assert view["is_stale"]
        assert view["plan"]["file"] == file


@pytest.mark.parametrize("text", ["", "{", "[]", '{"format": 1, "at": 5}', '{"format": 1, "states": 3}'])
def test_damaged_work_is_set_aside(tmp_path, text):
    (tmp_path / "work.json").write_text(text)
    with opened(tmp_path) as desk:
        assert "set aside" in desk.failure
    assert [path.read_text() for path in tmp_path.glob("work-damaged-*")] == [text]


def test_the_work_of_a_newer_version_is_left_alone(tmp_path):
    (tmp_path / "work.json").write_text('{"format": 2}')
    with pytest.raises(InputError, match="newer pmsched"):
        Desk(WorkFolder(tmp_path))
    assert (tmp_path / "work.json").read_text() == '{"format": 2}'


def test_two_boards_never_share_a_folder(tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path)
    with opened(None) as first, opened(None) as second:
        assert (first.folder.path.name, second.folder.path.name) == ("board", "board-2")
        with pytest.raises(InputError, match="Another board"):
            WorkFolder.claim(first.folder.path)


def test_ending_the_board_keeps_the_best_plan_of_a_running_search(tmp_path):
    rows = "".join(f"O{n},{20 + n * 37 % 90},{n * 7 % 500}\n" for n in range(150))
    tables = {"orders.csv": f"Order,Duration (min),Due (min)\n{rows}", "lines.csv": "Line\nA\nB\nC\n"}
    with opened(tmp_path) as desk:
        desk.add_files([desk.folder.keep(name, text.encode()) for name, text in tables.items()])
        desk.settings(seconds=600)
        desk._advance(inputs=desk.state.inputs.but(options={"default_setup": 5}))
        desk.plan()
        search = desk.search
        os.kill(search.process.pid, signal.SIGINT)  # a terminal's Ctrl-C reaches it too, even while it starts
        while desk.search and not (search.best and search.best.schedule):
            time.sleep(0.05)
    assert not search.process.is_alive()
    with opened(tmp_path) as desk:
        assert sum(map(len, board_view(desk, None)["plan"]["sequences"])) == 150
