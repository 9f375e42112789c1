"""What any HTTP client may expect of every route."""

import gzip
import http.client
import json
import subprocess
import time
from urllib.parse import quote

import pytest

from benchmarks import wire
from benchmarks.load import json_batch
from tests.support.calls import example, problem_of
from tests.support.forked import ForkedServer
from tests.support.services import program

FLASH = "/v1/microemulsion/flash"
BODY = json.dumps(example("microemulsion/flash/formulation_1")).encode()
OFFER = b"Host: localhost\r\nConnection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAEAAEAA\r\n"
GZIP = {"Content-Encoding": "gzip"}


def offering_h2c(body, is_chunked):
    head = b"POST %s HTTP/1.1\r\n%s" % (FLASH.encode(), OFFER)
    if is_chunked:
        chunks = b"".join(b"%x\r\n%s\r\n" % (len(part), part) for part in (body[:9], body[9:], b""))
        return head + b"Transfer-Encoding: chunked\r\n\r\n" + chunks
    return head + b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


@pytest.mark.parametrize("is_chunked", [False, True])
def test_an_offer_of_h2c_is_served_as_http_1_1_however_it_arrives(server, is_chunked):
    expected = server.client.post(FLASH, content=BODY).raise_for_status().content
    with wire.sent(server.port, b"") as connection:
        for body in (BODY, BODY + b" " * 300_000):
            message = offering_h2c(body, is_chunked)
            end_of_head = message.index(b"\r\n\r\n") + 4
            for cut in (0, 50, end_of_head - 1, end_of_head, end_of_head + 20):
                connection.sendall(message[:cut])
                time.sleep(0.01)
                connection.sendall(message[cut:])
                reply = http.client.HTTPResponse(connection)
                reply.begin()
                assert (reply.version, reply.status, reply.read()) == (11, 200, expected)
        last = b"GET /health HTTP/1.1\r\n%sConnection: close\r\n\r\n" % OFFER
        connection.sendall(2 * offering_h2c(BODY, is_chunked) + last)
        pipelined = connection.makefile("rb").read()
    assert pipelined.count(expected) == 2 and pipelined.count(b"HTTP/1.1 200") == 3


def test_curl_with_http2(server):
    command = [program("curl"), "-sS", "--noproxy", "*", "--http2", "-H", "Expect: 100-continue", "--data-binary", "@-"]
    done = subprocess.run([*command, server.url + FLASH], input=BODY, capture_output=True, timeout=60, check=True)
    assert json.loads(done.stdout)["winsor_type"] == "III"


def test_unfinished_headers_are_dropped_and_an_idle_connection_is_kept(tmp_path):
    whole = b"GET /health HTTP/1.1\r\nHost: localhost\r\n\r\n"
    refused_early = b"POST /v1/oils HTTP/1.1\r\nHost: elsewhere\r\nContent-Length: 900000\r\n\r\n"

    def status(connection):
        reply = http.client.HTTPResponse(connection)
        reply.begin()
        reply.read()
        return reply.status

    with ForkedServer(tmp_path, header_timeout_s=1) as server, wire.sent(server.port, whole) as idle:
        assert status(idle) == 200
        with wire.sent(server.port, b"") as silent, wire.sent(server.port, whole + whole[:20]) as pipelined:
            assert silent.recv(1) == b"" and status(pipelined) == 200 and pipelined.recv(1) == b""
        for start, drip in ((whole[:-2] + b"X: ", b"x"), (whole, b"\r\n"), (refused_early, b" ")):
            with wire.sent(server.port, start) as connection, pytest.raises(ConnectionError):
                for _ in range(400):
                    time.sleep(0.05)
                    connection.sendall(drip)
        # It has been idle for longer than headers may take.
        idle.sendall(whole)
        assert status(idle) == 200


def test_an_unknown_query_parameter_is_warned_of(server):
    client = server.client
    slip = client.get("/v1/oils", params={"limt": 1, 'é"\r\n': ""})
    assert slip.json()["limit"] == 100 and slip.headers["x-winsor-warnings"] == "unknown_parameter"
    assert "'limt' was ignored. Did you mean 'limit'?" in slip.headers["warning"]
    assert "'trace'" in client.post(f"{FLASH}?trace=1", content=BODY).raise_for_status().headers["warning"]
    sheet = client.post("/v1/oils/import?overwrite=true", content="name,eacn\n")
    for known in (client.get("/v1/fits?type=campaign&limit=1"), sheet):
        assert "warning" not in known.headers


def test_headers_without_end_are_cut_off(server):
    with wire.sent(server.port, b"GET /health HTTP/1.1\r\nX: ") as connection, pytest.raises(ConnectionError):
        for _ in range(64):
            connection.sendall(b"x" * 2**20)


@pytest.mark.parametrize("path", ["/", "/docs", "/health", "/workbench/icon.svg", "/v1/oils/decane", "/v1/oils/absent"])
def test_head_is_get_without_the_body(server, path):
    head, get = server.client.head(path), server.client.get(path)
    assert (head.status_code, head.content) == (get.status_code, b"")
    for name in ("content-length", "content-type", "etag"):
        assert head.headers.get(name) == get.headers.get(name)


def test_if_none_match(server):
    client, one, page = server.client, "/v1/oils/tagged", "/v1/oils?search=tagged"
    client.post("/v1/oils", json={"name": "tagged"})
    tags = {path: client.get(path).headers["etag"] for path in (one, page, "/openapi.json")}
    for path, tag in tags.items():
        for given in (tag, f'"other", W/{tag}', "*"):
            reply = client.get(path, headers={"If-None-Match": given})
            assert (reply.status_code, reply.content, reply.headers["etag"]) == (304, b"", tag)
    assert client.get(page, headers={"If-None-Match": tags[page], "Accept": "text/csv"}).status_code == 200
    problem_of(client.put(one, json={"name": "tagged", "eacn": 7}, headers={"If-None-Match": "*"}), 412)
    assert client.put(one, json={"name": "tagged", "eacn": 8}).json()["version"] == 2
    assert [client.get(path, headers={"If-None-Match": tags[path]}).status_code for path in (one, page)] == [200, 200]
    client.delete(one)
    problem_of(client.get(one, headers={"If-None-Match": "*"}), 404)


@pytest.mark.parametrize(
    ("path", "allowed"),
    [
        ("/v1/oils", "GET, HEAD, OPTIONS, POST"),
        ("/v1/oils/decane", "DELETE, GET, HEAD, OPTIONS, PUT"),
        ("/v1/datasets/preview", "DELETE, GET, HEAD, OPTIONS, POST, PUT"),
        (FLASH, "OPTIONS, POST"),
        ("/workbench/icon.svg", "GET, HEAD, OPTIONS"),
    ],
)
def test_allow_names_every_method(server, path, allowed):
    refused, asked = server.client.patch(path), server.client.options(path)
    assert problem_of(refused, 405) and asked.status_code == 204
    assert refused.headers["allow"] == asked.headers["allow"] == allowed


def test_a_gzip_body_gets_the_same_answer(server):
    for path, body in (
        (FLASH, BODY),
        ("/v1/microemulsion/diagram", BODY + b" " * 100_000),
        ("/v1/microemulsion/batch", json_batch(30_000)),
    ):
        expected = server.client.post(path, content=body).raise_for_status().content
        for packed in (gzip.compress(body, 0), gzip.compress(body[:50]) + gzip.compress(body[50:])):
            assert server.client.post(path, content=packed, headers=GZIP).content == expected


def test_a_bad_encoding_names_its_cause(server):
    for packed in (BODY, gzip.compress(BODY)[:-4], gzip.compress(BODY)[:-8] + bytes(8)):
        assert "not the gzip" in problem_of(server.client.post(FLASH, content=packed, headers=GZIP), 422)["detail"]
    four_gigabytes = gzip.compress(bytes(2**20)) * 4096
    problem_of(server.client.post(FLASH, content=four_gigabytes, headers=GZIP), 413)
    refused = server.client.post(FLASH, content=BODY, headers={"Content-Encoding": "br"})
    assert problem_of(refused, 415) and refused.headers["accept-encoding"] == "gzip"
    assert server.client.post(FLASH, content=BODY, headers={"Content-Encoding": "UTF-8"}).is_success


@pytest.mark.parametrize(("name", "safe"), [("C12/C13 cut", ""), ("C12/C13 cut", "/"), ("/50%2F50/", "")])
def test_a_name_with_a_slash(server, name, safe):
    client, path = server.client, f"/v1/oils/{quote(name, safe=safe)}"
    created = client.post("/v1/oils", json={"name": name}).json()
    assert client.get(path).json() == client.get(f"{path}/").json() == created
    assert client.put(path, json={"name": name, "eacn": 12}).json()["id"] == created["id"]
    assert client.delete(path).status_code == 204
    problem_of(client.get(f"/v1/oils/{created['id']}"), 404)
