import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import random_instance

from pmsched import InputError, Instance, read
from pmsched.formats import native, text

GOOD = {"format": 1, "machines": 2, "processing": [4, 3, 5], "setup": [[0, 1, 2], [2, 0, None], [1, 1, 0]]}


def changed(**fields):
    return json.dumps(GOOD | fields)


def assert_same(first, second):
    for key in ("processing", "setup", "setup_index", "initial_setup", "final_setup"):
        np.testing.assert_array_equal(getattr(first, key), getattr(second, key))
    assert (first.job_names, first.machine_names, first.unit) == (second.job_names, second.machine_names, second.unit)


@pytest.fixture
def file(tmp_path):
    return tmp_path / "instance.anything"


def test_every_kind_of_instance_comes_back_unchanged():
    for seed in range(300):
        instance = random_instance(seed)
        assert_same(native.loads(native.dumps(instance)), instance)


def test_names_unit_and_shared_matrices_come_back(file):
    matrices = [[[0, 1e-7], [10.0, 0]], [[0, None], [1 / 3, 0]]]
    names = {"job_names": ['"inf"', "注文\n"], "machine_names": ["a", "007", "c"], "unit": "min"}
    instance = Instance(3, [1e12, 0.1], matrices, setup_index=[0, 1, 0], **names)
    native.write(instance, file)
    assert_same(read(file), instance)


def test_plain_instance_has_only_the_required_keys():
    assert json.loads(native.dumps(native.loads(changed()))) == GOOD


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(file, encoding):
    file.write_text("\r\n " + json.dumps(GOOD | {"unit": "año"}, ensure_ascii=False), encoding=encoding)
    assert read(file).unit == "año"


BAD = {
    'did you mean "processing"': changed(procesing=[1]),
    'Unknown key "colour"': changed(colour=1),
    '"machines" appears twice': '{"machines": 1, "machines": 2}',
    '"setup" is missing': '{"format": 1, "machines": 1, "processing": [1]}',
    "Upgrade pmsched": changed(format=99, something_new=1),
    '"format" must be 1 or 2 or 3, got true': changed(format=True),
    "machines must be a whole number": changed(machines=1.5),
    "limit of 1,000": changed(machines=10**9),
    "processing[1] must be a number, or null to forbid it; got true": changed(processing=[1, True, 2]),
    'processing[2] must be a number, or null to forbid it; got "2"': changed(processing=[1, 1, "2"]),
    "processing[0] must be a number, or null to forbid it; got NaN": changed(processing=[float("nan"), 1, 2]),
    "got Infinity": changed(processing=[float("inf"), 1, 2]),
    "processing[0] is too large": changed().replace("4", "1e999"),
    "processing[1] is too large": changed().replace("3", "9" * 400),
    "too many digits": changed().replace("3", "9" * 5000),
    "processing[1] must not be negative": changed(processing=[1, -1, 2]),
    "setup[1] has 2 entries, but setup[0] has 3": changed(setup=[[0, 1, 2], [1, 0], [1, 1, 0]]),
    "setup[2] must be a list": changed(setup=[[0, 1, 2], [1, 0, 1], 7]),
    "setup must be one 3 x 3 matrix": changed(setup=[[0]]),
    "setup is nested too deeply": changed(setup=[[[[0]]]]),
    "nested too deeply": '{"setup": ' + "[" * 100_000,
    "1,000,000 lists": '{"setup": [' + "[]," * 1_000_000,
    "jobs must be from 1": changed(processing=[]),
    "limit of 10,000": changed(processing=[1] * 10_001),
    "job_names[1] must be text": changed(job_names=["a", None, "c"]),
    "Two jobs have the name 'a'": changed(job_names=["a", "a", "c"]),
    "setup_index[0] must be a whole number": changed(setup_index=[False, 0]),
    "the file ends too early": changed()[:-1],
    "Line 2, column 1 is not valid JSON: JSON has no comments": "{\n// note\n}",
    "one JSON object": "[1, 2]",
    "a schedule, not an instance": '{"sequences": [[0]]}',
    "empty": " \n",
}


@pytest.mark.parametrize("message", BAD)
def test_errors_name_the_file_and_the_place(file, message):
    file.write_text(BAD[message])
    with pytest.raises(InputError) as caught:
        read(file)
    assert str(caught.value).startswith(f"{file}: ")
    assert message in str(caught.value)


def test_file_that_is_missing_too_large_or_in_a_code_page(file, monkeypatch):
    with pytest.raises(InputError, match="No such file"):
        read(file)
    file.write_bytes(b'{\n"unit": "a\xf1o"}')
    with pytest.raises(InputError, match="Line 2 is not valid UTF-8"):
        read(file)
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="larger than the limit"):
        read(file)


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=2),
    lambda inner: st.lists(inner, max_size=3),
)
KEYS = [*GOOD, "initial_setup", "final_setup", "setup_index", "job_names", "machine_names", "unit"]
KEYS += ["family", "family_names", "release", "due", "weight", "shifts", "overtime", "downtime", "frozen", "plan_start"]


@settings(max_examples=300)
@given(st.sampled_from(KEYS), ANY_JSON)
def test_any_value_is_read_or_refused(key, value):
    try:
        instance = native.loads(changed(**{key: value}))
    except InputError as error:
        assert str(error)
    else:
        assert_same(native.loads(native.dumps(instance)), instance)


def test_machine_count_is_honoured_or_refused(file):
    file.write_text(changed())
    assert read(file, machines=5).num_machines == 5
    file.write_text(changed(processing=[[1, 2, 3], [3, 2, 1]]))
    assert read(file, machines=2).num_machines == 2
    with pytest.raises(InputError, match="machines differ"):
        read(file, machines=3)
