"""Whom the dashboard's server answers, and whom it obeys."""

import json
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import pytest

from rotorpilot.client import Client
from rotorpilot.live.listening import listen
from support.dashboard import serving
from support.scripted_board import ScriptedBoard, sailing_frame

JSON = {"Content-Type": "application/json"}


@contextmanager
def boat_with_page(network):
    with (
        ScriptedBoard(sailing_frame()) as board,
        Client(board.url, timeout_s=20) as client,
        serving(client, network=network) as page,
    ):
        yield board, page


@pytest.fixture
def local():
    with boat_with_page(network=False) as both:
        yield both


def ask(page, path, body=None, headers=JSON):
    """Whatever the headers name, the request goes to our own server."""
    with closing(HTTPConnection("127.0.0.1", page.tcp_port, timeout=20)) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        response.body = response.read()
        return response


def test_only_this_computer_is_listened_to_by_default():
    with listen(0, False, "") as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_other_hosts_and_origins_are_refused(local):
    board, page = local
    for headers in (
        {"Host": "other.test"},
        {"Host": "localhost.other.test", "Origin": "http://localhost.other.test"},
        {"Host": "127.0.0.2"},
        {"Origin": "http://other.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
    ):
        assert ask(page, "/api/arm", "{}", JSON | headers).status == 403, headers
        assert ask(page, "/api/view", None, headers).status == 403, headers
    assert board.commands == []
    own = {"Host": f"localhost:{page.tcp_port}", "Origin": f"http://localhost:{page.tcp_port}"}
    assert ask(page, "/api/arm", "{}", JSON | own).status == 200
    assert board.commands == ["ARM"]


def test_bad_requests_reach_no_board(local):
    board, page = local
    for status, path, body, headers in (
        (405, "/api/arm", None, {}),
        (415, "/api/arm", "{}", {"Content-Type": "text/plain"}),
        (413, "/api/set", json.dumps({"name": "mode", "value": "off" + " " * 999}), JSON),
        (400, "/api/set", b"\xff{", JSON),
        (400, "/api/set", "[]", JSON),
        (400, "/api/set", '{"name": "alpha", "value": null}', JSON),
        (400, "/api/set", '{"name": "mode", "value": "off*00\\n$PRPC,1,ARM"}', JSON),
        (400, "/api/view?after=nan", None, {}),
        (404, "/api/weather", '{"wind": "5", "course": "90"}', JSON),
        (404, "/api/reboot", "{}", JSON),
        (404, "/..%2Fguard.py", None, {}),
    ):
        assert ask(page, path, body, headers).status == status, (path, body)
    assert board.commands == []


def test_no_answer_may_be_framed(local):
    for path in ("/", "/absent"):
        response = ask(local[1], path)
        assert "frame-ancestors 'none'" in response.getheader("Content-Security-Policy")
        assert response.getheader("Access-Control-Allow-Origin") is None


def test_on_the_network_anyone_watches_and_commands_need_the_token():
    with boat_with_page(network=True) as (board, page):
        by_address = JSON | {"Host": f"127.0.0.2:{page.tcp_port}"}
        view = ask(page, "/api/view", None, by_address).body
        assert json.loads(view)["may_command"] is False
        assert page.token.encode() not in view
        for wrong in ({}, {"Authorization": "Bearer "}, {"Authorization": "Bearer é"}):
            assert ask(page, "/api/arm", "{}", by_address | wrong).status == 401
        right = {"Authorization": f"Bearer {page.token}"}
        assert ask(page, "/api/arm", "{}", JSON | right | {"Host": "other.test"}).status == 403
        assert board.commands == []
        assert ask(page, "/api/arm", "{}", by_address | right).status == 200
        assert f"/#{page.token}" in page.invitation()
