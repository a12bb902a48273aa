"""A query parameter that has no effect is reported, and the request is answered all the same."""

import re

import pytest

from tests.support.graphs import PAW
from tests.support.running import path_of, problem


@pytest.fixture(scope="module", autouse=True)
def stored(api):
    api.create("typo", PAW)


@pytest.mark.parametrize(
    ("route", "meant", "sent", "hint"),
    [
        ("/groups", "", "minprobability=1", "'minprobability'. Did you mean min_probability?"),
        ("/groups", "", "LIMIT=1", "Did you mean limit?"),
        ("/walk", "from=a&to=d", "form=b", "Did you mean from?"),
        ("/conservation", "", "theta_factor=9", "It takes job."),
        ("/simplices", "", "%0D%0A%22%E2%82%AC%7F=1", "It takes dim, facet, "),
        ("/simplices", "dim=1", "dim=0", "dim takes one value"),
    ],
)
def test_the_reply_is_the_same_but_for_a_warning(api, route, meant, sent, hint):
    plain = api.http.get(path_of("typo", f"{route}?{meant}"))
    reply = api.http.get(path_of("typo", f"{route}?{sent}&{meant}"))
    body = api.ok(reply)
    (warning,) = body.pop("warnings")
    assert (body, "Warning" in plain.headers) == (plain.json(), False)
    assert hint in warning["message"]
    assert re.fullmatch(r'299 - "[ -~]+"', reply.headers["Warning"])
    assert int(reply.headers["Content-Length"]) == len(reply.content)
    strict = api.http.get(reply.url, headers={"Prefer": "handling=strict"})
    assert problem(strict, 422)["detail"] == warning["message"]


def test_every_route_warns_even_as_it_refuses(api):
    for path, methods in api.http.get("/openapi.json").json()["paths"].items():
        for method, operation in methods.items():
            url = re.sub(r"{\w+}", "absent", path)
            declared = [
                one["name"] for one in operation.get("parameters", ()) if one["in"] == "query"
            ]
            reply = api.http.request(method, url, params=dict.fromkeys([*declared, "zzz"], "1"))
            (header,) = reply.headers.get_list("Warning")
            assert "'zzz'" in header, (method, path)


def test_a_field_of_the_body_is_told_its_place(api):
    reply = api.post("/v1/metaplexes?replace=true", PAW | {"name": "typo"})
    assert "Send replace in the body." in problem(reply, 409)["warnings"][0]["message"]


def test_a_file_is_left_as_it_is_and_a_list_may_repeat(api):
    plain = api.http.get(path_of("typo", "/export?without=c&without=d"))
    reply = api.http.get(path_of("typo", "/export?without=c&without=d&fromat=graphml"))
    assert (reply.content, "Warning" in plain.headers) == (plain.content, False)
    assert "Did you mean format?" in reply.headers["Warning"]
