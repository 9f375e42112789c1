"""Run inside the image, by the Dockerfile's `tested` stage. It needs only what the image has."""

import json
import os
import socket
import subprocess
import time
from pathlib import Path

import httpx


def winsor(*arguments, **variables):
    return subprocess.run(["winsor", *arguments], env=os.environ | variables, capture_output=True, text=True)


def kernels():
    return {path: path.stat().st_mtime for path in Path(os.environ["WINSOR_KERNEL_CACHE"]).rglob("*.nb[ci]")}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def use(port, key):
    with httpx.Client(base_url=f"http://127.0.0.1:{port}/v1/", timeout=90, trust_env=False) as client:
        assert client.get("oils").status_code == 401
        client.headers["X-API-Key"] = key
        flash = client.post("microemulsion/flash", json={"formulation_id": "Mu 2017 formulation 1", "salinity": 38000})
        assert flash.raise_for_status().json()["winsor_type"] == "III"
        request = json.loads(Path(__file__).with_name("co2_tension.json").read_text())
        job = client.post("fits", json=request).raise_for_status().json()
        for _ in range(5):
            job = client.get(f"fits/{job['id']}", params={"wait_s": 60}).json()
        assert (job["status"], job["requested_by"]) == ("succeeded", "check"), job["error"]


assert os.getuid() == 10001
compiled, port = kernels(), free_port()
key = winsor("keys", "add", "check").stdout.strip()
assert compiled and key and winsor("health", "--port", port).returncode == 1
# On loopback, since a build may share its machine's network.
with subprocess.Popen(["winsor", "serve", "--port", port]) as server:
    try:
        deadline, no_proxy_there = time.monotonic() + 300, f"http://127.0.0.1:{free_port()}"
        while winsor("health", "--port", port, http_proxy=no_proxy_there, no_proxy="").returncode:
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(3)
        use(port, key)
    finally:
        server.terminate()
assert server.returncode == 0 and Path("/data/winsor.db").exists()
assert kernels() == compiled, "The server compiled kernels that the image should have held."
print("The image serves, flashes and fits as user 10001.")
