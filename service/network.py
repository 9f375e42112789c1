"""Whether a host name stays on this machine."""

from functools import lru_cache
from ipaddress import ip_address


@lru_cache(maxsize=32)
def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
