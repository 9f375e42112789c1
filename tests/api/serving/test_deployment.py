"""Two server processes under a path prefix, behind nginx as it comes."""

import re
import sqlite3
import subprocess
from contextlib import closing
from urllib.parse import urljoin

import httpx
import psutil
import pyarrow as pa
import pytest

from benchmarks import wire
from benchmarks.load import FIT, FLASH, requests_counted
from benchmarks.transport import ARROW, arrow_body
from tests.support.calls import Api, example, problem_of
from tests.support.server import WINSOR, Server, free_port, wait_until
from tests.support.services import program

PUBLIC = "https://lab.example"
NGINX = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi;
    scgi_temp_path scgi;
    server {{ listen 127.0.0.1:{strips}; location /winsor/ {{ proxy_pass {upstream}/; }} }}
    server {{ listen 127.0.0.1:{keeps}; location /winsor/ {{ proxy_pass {upstream}; }} }}
}}
"""


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    command = (WINSOR, "serve", "--workers", "2", "--root-path", "/winsor")
    with Server(tmp_path_factory.mktemp("pair"), command, public_origins=PUBLIC, fit_workers=1) as server:
        wait_until(lambda: server.log.read_text().count("startup complete") == 2)
        yield server


@pytest.fixture(scope="module")
def ports(pair):
    nginx, ports = program("nginx", "/usr/sbin"), {"strips": free_port(), "keeps": free_port()}
    (pair.folder / "nginx.conf").write_text(NGINX.format(upstream=pair.url, **ports))
    with subprocess.Popen([nginx, "-p", pair.folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_until((pair.folder / "nginx.pid").exists, 30)
            yield ports
        finally:
            process.terminate()


@pytest.fixture(params=["strips", "keeps"])
def proxy(request, ports):
    """nginx strips the prefix or keeps it, by whether proxy_pass ends in a slash."""
    with httpx.Client(
        base_url=f"http://127.0.0.1:{ports[request.param]}/winsor/", trust_env=False, timeout=60
    ) as client:
        yield client


def test_every_link_leads_back_through_the_proxy(proxy):
    def follow(link):
        return proxy.get(urljoin(str(proxy.base_url), link)).raise_for_status()

    for page in ("", "docs"):
        reply = follow(page)
        links = re.findall(r"""(?:src=|href=|url: )["']([^"'#]+)""", reply.text)
        assert len(links) >= 4 and all(follow(link).content for link in links)
        assert ("content-security-policy" in reply.headers) == (page != "docs")
    assert follow("openapi.json").json()["servers"] == [{"url": "/winsor"}]
    created = proxy.post("v1/oils", json={"name": "C9/C10"})
    assert follow(created.headers["location"]).json() == proxy.get("v1/oils/C9%2FC10").json() == created.json()
    assert proxy.delete("v1/oils/C9%2FC10").status_code == 204
    assert follow(proxy.get("v1/oils/?limit=1").headers["location"]).json()["limit"] == 1
    assert proxy.patch("v1/oils").headers["allow"] == "GET, HEAD, OPTIONS, POST"


def test_a_streamed_reply_passes_the_proxy(proxy):
    reply = proxy.post("v1/microemulsion/batch", content=arrow_body(20_000), headers={"Content-Type": ARROW})
    assert pa.ipc.open_stream(reply.content).read_all().num_rows == 20_000


def test_the_origin_and_host_checks_hold_behind_the_proxy(proxy):
    def flash(**headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        return proxy.post("v1/microemulsion/flash", json=FLASH, headers=headers)

    assert flash().is_success
    assert flash(origin=f"http://127.0.0.1:{proxy.base_url.port}", sec_fetch_site="same-origin").is_success
    assert flash(origin=PUBLIC, host="lab.example", x_forwarded_host="lab.example").is_success
    for foreign in (
        flash(origin="http://localhost:1", sec_fetch_site="same-site"),
        flash(origin="http://localhost:1"),
        flash(origin="http://lab.example"),
        flash(origin="https://rebound.example", host="rebound.example", sec_fetch_site="same-origin"),
    ):
        assert problem_of(foreign, 403)["code"] == "foreign_origin"
    assert problem_of(flash(x_forwarded_host="rebound.example"), 403)["code"] == "foreign_host"


def serving(pair):
    pids = re.findall(r'^process_open_fds\{pid="(\d+)"', pair.client.get("/metrics").text, re.MULTILINE)
    return [psutil.Process(int(pid)) for pid in pids]


def test_metrics_count_the_requests_of_every_process(pair):
    first, second = serving(pair)
    before = requests_counted(pair.client, "415")
    for resting in (first, second):
        resting.suspend()
        try:
            refused = httpx.post(f"{pair.url}/v1/oils", headers={"Content-Encoding": "br"}, trust_env=False)
            assert refused.status_code == 415
        finally:
            resting.resume()
    wait_until(lambda: requests_counted(pair.client, "415") == before + 2, 10)


def test_the_processes_share_one_fit_worker_and_all_stop_on_sigterm(pair):
    api = Api(pair.client)
    assert api.fit(**FIT)["parameters"]
    assert pair.client.get("/health").json()["workers"] == 1
    job = api.post("fits", **example("fits/slow/uniquac_debye_huckel"))["id"]
    poll = f"GET /v1/fits/{job}?wait_s=60 HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
    with wire.sent(pair.port, poll) as waiting:
        wait_until(lambda: api.get(f"fits/{job}")["status"] == "running")
        children = pair.workers()
        assert pair.stop() == 0 and waiting.recv(12) == b"HTTP/1.1 200"
    wait_until(lambda: not any(map(is_alive, children)), 10)
    with closing(sqlite3.connect(pair.folder / "winsor.db")) as store:
        assert store.execute("SELECT status FROM fit_jobs WHERE id = ?", (job,)).fetchone() == ("queued",)
    assert "Traceback" not in pair.log.read_text()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
