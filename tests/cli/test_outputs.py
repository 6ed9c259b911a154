"""Writing a plan's files: several at once, over older ones, on a full disk, and with what a workbook cannot hold."""

import os
import resource
import stat
import struct
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from pmsched import InputError, Instance, check
from pmsched.formats import native, read_schedule, write_schedule
from pmsched.formats.atomic import atomic_path, write_text

VERIFY = ("verify", "two.json", "order.csv")


@pytest.fixture
def two_jobs(pmsched):
    native.write(Instance(1, [1, 2]), "two.json")
    Path("order.csv").write_text("job,machine\nJ1,M1\nJ2,M1\n")


def test_outputs_and_charts_may_be_repeated(pmsched, two_jobs):
    names = ["a.csv", "a.json", "a.svg", "b.svg"]
    status, _, err = pmsched(*VERIFY, *(f"--{'gantt' if 'svg' in name else 'output'}={name}" for name in names))
    assert (status, err.count("Wrote")) == (0, 4)
    assert all(Path(name).stat().st_size for name in names)


def test_one_file_cannot_be_two_outputs(pmsched, two_jobs):
    Path("link.json").symlink_to("a.csv")
    assert "are the same file" in pmsched(*VERIFY, "--output", "a.csv", "--output", "link.json").err


@pytest.mark.parametrize("mode", [0o600, 0o664])
@pytest.mark.parametrize(
    "command", [(*VERIFY, "--output", "old.xlsx"), (*VERIFY, "--gantt", "old.svg"), ("convert", "two.json", "old.lp")]
)
def test_a_replaced_file_keeps_its_permissions(pmsched, two_jobs, command, mode):
    (path := Path(command[-1])).touch()
    path.chmod(mode)
    assert pmsched(*command).status == 0
    assert (stat.S_IMODE(path.stat().st_mode), path.stat().st_size > 0) == (mode, True)


def test_a_private_files_content_is_never_open_to_others_and_a_new_file_is_as_any(tmp_path):
    (private := tmp_path / "private").touch(0o600)
    with atomic_path(private) as scratch:
        scratch.write_text("prices")
        assert stat.S_IMODE(scratch.stat().st_mode) == 0o600
    (usual := tmp_path / "usual").touch()
    write_text(tmp_path / "new", "")
    assert (tmp_path / "new").stat().st_mode == usual.stat().st_mode


def test_a_replaced_file_keeps_its_owner_group_and_access_list(tmp_path):
    (path := tmp_path / "shared").touch()
    anyone = 2**32 - 1
    entries = [(1, 6, anyone), (2, 4, 4321), (4, 0, anyone), (16, 4, anyone), (32, 0, anyone)]  # user 4321 may read
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.chown(path, 1234, 5678)
        os.setxattr(path, "system.posix_acl_access", access)
    except (OSError, AttributeError):
        pytest.skip("needs root, and a disk with access lists")
    write_text(path, "new")
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678)
    assert os.getxattr(path, "system.posix_acl_access") == access


@pytest.mark.parametrize("command", ["solve - --output", "verify - order.csv --output", "convert -"])
def test_standard_input_is_not_overwritten(pmsched, two_jobs, command):
    before, usual = Path("two.json").read_bytes(), os.dup(0)
    with Path("two.json").open() as source:
        os.dup2(source.fileno(), 0)
    try:
        status, _, err = pmsched(*command.split(), "two.json")
    finally:
        os.dup2(usual, 0)
        os.close(usual)
    assert (status, Path("two.json").read_bytes()) == (2, before)
    assert "overwrite the input" in err


@pytest.mark.parametrize("name", ["old.pdf", "old.png", "old.svg", "old.xlsx"])
def test_a_file_that_cannot_be_written_in_full_is_left_as_it_was(pmsched, two_jobs, name):
    import pmsched.plots.gantt.picture as _  # Matplotlib writes its list of fonts when first imported

    Path(name).write_text("older")
    before, limits = set(Path().iterdir()), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        status, _, err = pmsched(*VERIFY, "--output" if name.endswith("xlsx") else "--gantt", name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, Path(name).read_text(), set(Path().iterdir())) == (2, "older", before)
    assert f"{name}: Cannot write it: File too large" in err


@pytest.mark.parametrize("name", ["x" * 32_768, "🙂" * 16_384], ids=["letters", "emoji"])
def test_a_name_too_long_for_a_cell_is_refused_and_the_other_files_are_written(pmsched, name):
    native.write(instance := Instance(1, [1], job_names=[name]), "long.json")
    Path("order.json").write_text('{"sequences": [[0]]}')
    status, _, err = pmsched("verify", "long.json", "order.json", "--output", "a.xlsx", "--output", "a.csv")
    assert (status, Path("a.xlsx").exists()) == (2, False)
    assert "a.xlsx: The text" in err
    assert "has 32,768 characters" in err
    assert read_schedule("a.csv", instance).sequences == ((0,),)
    assert "has 32,768 characters" in pmsched("convert", "long.json", "b.xlsx").err


def test_the_longest_name_that_a_cell_holds_comes_back(tmp_path):
    names = ["x" * 32_767, "y" * 32_767]
    plant = Instance(1, [1, 1], due=[1, 1], job_names=names, machine_names=names[:1], unit="h", plan_start="2027-03-01")
    write_schedule(check(plant, [[1, 0]]), tmp_path / "plan.xlsx")
    assert read_schedule(tmp_path / "plan.xlsx", plant).sequences == ((1, 0),)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_half_a_character_is_bad_input(tmp_path, suffix):
    with pytest.raises(InputError, match="no character"):
        write_schedule(check(Instance(1, [1], job_names=["a\ud800"]), [[0]]), tmp_path / f"plan{suffix}")


@pytest.mark.parametrize("start", ["1850-06-03 06:00", "1899-12-31 06:00", "1900-02-28 06:00", "1904-02-29 06:00"])
def test_dates_before_a_spreadsheets_first_come_back(pmsched, start):
    instance = Instance(1, [20, 30], due=[25, 60], unit="h", plan_start=start)
    write_schedule(check(instance, [[1, 0]]), "plan.xlsx")
    header, first, _ = openpyxl.load_workbook("plan.xlsx")["Schedule"].values
    assert datetime.fromisoformat(first[header.index("start_at")]) == instance.plan_start
    assert read_schedule("plan.xlsx", instance).sequences == ((1, 0),)
    native.write(instance, "old.json")
    assert "a plan start in the years 1950 to 2999" in pmsched("convert", "old.json", "old.xlsx").err
