"""An export and a master workbook, as a new user meets them."""

import json
import shlex

from tables import conftest
from tables.small_plan import JOBS, MONDAY, PLANT

save = conftest.save


def test_two_attempts_the_first_time_and_the_mapping_next_week(pmsched, save, tmp_path):
    files = [save("orders", MONDAY), "--plant", save("plant", PLANT), "--plan-start", "2027-03-01 06:00"]
    status, _, err = pmsched("convert", files[0], out := tmp_path / "out.json", *files[1:])
    assert status == 2
    first_fixes = [line.split(" with --")[1].split(";")[0] for line in err.splitlines() if " with --" in line]
    flags = [word for fix in first_fixes for word in shlex.split(f"--{fix}")]
    assert sorted(flags) == ["--column", "--where", "Status!=Finished,Cancelled", "done=Confirmed Qty"]

    status, _, err = pmsched(
        "convert", files[0], out, *files[1:], *flags, "--save-mapping", kept := tmp_path / "m.json"
    )
    assert (status, "Warning" in err) == (0, False), err
    assert json.loads(out.read_text())["job_names"] == ["2", "4"]
    assert "Ignored columns: 'Description', 'Customer', 'Created on', 'Net price'." in err

    save("orders", f"{MONDAY} / 5,Mint,,Acme,300,300,Open,,, / 6,Mint,,Acme,300,100,Open,,,")
    assert pmsched("convert", files[0], out, *files[1:], "--mapping", kept).status == 0
    written = json.loads(out.read_text())
    assert (written["job_names"], written["processing"]) == (["2", "4", "6"], [3, 5, 2])


def test_inspect_shows_the_reading_and_exits_0_with_errors(pmsched, save):
    files = [save("orders", MONDAY), "--plant", save("plant", PLANT)]
    status, out, _ = pmsched("inspect", *files)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert status == 0
    assert {"Order Qty quantity 1000, 200, 70", "Rate (pcs/h) rate pcs per h 100, 50, 100", "Blue 15 0"} <= set(lines)
    assert lines[-1].startswith("It cannot be planned yet")
    document = json.loads(pmsched("inspect", *files, "--json").out)
    [issue] = [issue for issue in document["issues"] if issue["code"] == "finished-orders"]
    assert (issue["severity"], issue["place"]["column"]) == ("error", "Status")
    assert issue["fixes"][0]["change"] == {"where": ["Status!=Finished,Cancelled"]}
    assert document["mapping"]["format"] == 1


def test_a_mapping_replaces_no_other_file(pmsched, save):
    jobs = save("jobs", JOBS)
    assert pmsched("inspect", jobs, "--machines", 2, "--save-mapping", jobs).status == 2
    assert jobs.read_text().startswith("job,")
