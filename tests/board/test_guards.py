"""What the server refuses. Every request goes to the test's own server, whatever its headers say."""

import http.client
import json
from urllib.parse import quote, urlsplit

import pytest

from pmsched.board import app


@pytest.fixture
def ask(served):
    address = urlsplit(served[1])

    def ask(path, method="GET", body=None, **headers):
        connection = http.client.HTTPConnection(address.hostname, address.port)
        named = {name.replace("_", "-"): value.format(port=address.port) for name, value in headers.items()}
        connection.request(method, path.replace("TOKEN", address.query.removeprefix("token=")), body, named)
        with connection.getresponse() as response:
            answer = response.status, response.read().decode()
        connection.close()
        return answer

    return ask


@pytest.mark.parametrize("path", ["/", "/?token=", "/?token=%C3%A9", "/view", "/x/view?token=TOKEN", "/TOKENx/view"])
def test_a_request_without_the_token_is_refused(ask, path):
    assert ask(path)[0] == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.invalid:{port}"},
        {"Host": "127.0.0.1.example.invalid:{port}"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(ask, served, headers):
    assert ask("/?token=TOKEN", **headers)[0] == 403
    assert ask("/TOKEN/do/use_example", "POST", "{}", **headers)[0] == 403
    assert not served[0].state.inputs.files


def test_the_page_itself_is_answered(ask):
    assert ask("/?token=TOKEN")[0] == 200
    assert ask("/TOKEN/view", Host="localhost:{port}", Origin="http://localhost:{port}")[0] == 200


@pytest.mark.parametrize("name", ["../../up.csv", "..\\..\\up.csv", "C:up.csv", "..", "", "a\0b", "nul.csv", "é" * 999])
def test_a_files_name_cannot_reach_outside_its_folder(ask, served, name):
    folder = served[0].folder
    file = json.loads(ask(f"/TOKEN/files?name={quote(name)}", "PUT", "Job,Duration")[1])["file"]
    path = folder.path_of(file)
    assert path.resolve().parent.parent == folder.files
    assert path.read_text() == "Job,Duration"
    assert not set(path.name) & set(":\\")
    assert path.stem != "nul"


def test_only_the_boards_own_files_can_be_named(ask, served):
    (served[0].folder.path / "beside.csv").write_text("Job,Duration\nA,1\n")
    digest = served[0].folder.keep("own.csv", b"x").partition("/")[0]
    for file in ("../beside.csv", f"{digest}/../../beside.csv", str(served[0].folder.path / "beside.csv")):
        assert "does not have the file" in ask("/TOKEN/do/add_files", "POST", json.dumps({"files": [file]}))[1]
    assert ask("/TOKEN/board/../desk.py")[0] == ask("/TOKEN/download/work.json")[0] == 404


def test_an_oversized_file_is_refused_whether_or_not_it_states_its_size(ask, monkeypatch):
    assert ask("/TOKEN/files?name=a", "PUT", Content_Length="50000001") == (413, "That is over the limit of 50 MB.")
    monkeypatch.setattr(app, "MAX_UPLOAD", 10)
    assert ask("/TOKEN/files?name=a", "PUT", iter([b"x" * 11]))[0] == 413


def test_faulty_arguments_are_an_answer_and_change_nothing(ask, served):
    before = served[0].work
    assert ask("/TOKEN/do/close", "POST", "{}")[0] == 404
    assert ask("/TOKEN/do/plan", "POST", "[")[0] == 400
    for action, arguments in (("move", {"job": "x"}), ("settings", {"seconds": -1}), ("plan", {}), ("undo", {"a": 1})):
        assert "of its own" not in json.loads(ask(f"/TOKEN/do/{action}", "POST", json.dumps(arguments))[1])["problem"]
    assert served[0].work == before
