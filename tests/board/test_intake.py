"""What a dropped file is taken for."""

import pytest

from pmsched.board.intake import file_role
from pmsched.problem import InputError


@pytest.mark.parametrize(
    ("name", "text", "role"),
    [
        ("export 2027-03-02.csv", "Order,Duration\nA,1\n", "jobs"),
        ("all lines.csv", "Order,Duration\nA,1\n", "jobs"),
        ("setups.csv", "Line,Same family,Other family\nL1,5,30\n", "setups"),
        ("shifts.csv", "Days,From,To\ndaily,06:00,14:00\n", "shifts"),
        ("maintenance.csv", "Line,From,To\nL1,2027-03-02 06:00,2027-03-02 14:00\n", "downtime"),
        ("a.json", '{"format": 1, "tables": []}', "mapping"),
        ("a.json", '{"format": 1, "schedule": []}', "previous"),
        ("letter.txt", "Dear all\n", None),
    ],
)
def test_a_file_is_known_by_its_content_and_its_name(tmp_path, name, text, role):
    (tmp_path / name).write_text(text)
    assert file_role(tmp_path / name) == role


def test_an_empty_file_is_refused(tmp_path):
    (tmp_path / "a.csv").touch()
    with pytest.raises(InputError, match="is empty"):
        file_role(tmp_path / "a.csv")
