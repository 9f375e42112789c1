"""Who may call: API keys, and the guard that keeps other web pages away from a keyless local server."""

from collections.abc import Mapping

from api.keyring import Keyring
from api.policy import Need
from api.problems import Refusal
from service.network import host_name, is_loopback
from service.settings import Settings

NO_KEY = "no key"


class Access:
    def __init__(self, settings: Settings, keyring: Keyring) -> None:
        self._keyring, self._any_host = keyring, settings.allow_keyless_network
        self._public_origins = set(settings.public_origins)
        self._public_names = {host_name(origin.partition("://")[2]) for origin in settings.public_origins}

    def check(self, headers: Mapping[bytes, bytes], need: Need) -> str:
        """Returns the caller's name."""
        if need == "public":
            return NO_KEY
        if self._keyring.is_unread or self._keyring.is_locked:
            return self._check_key(headers, need)
        self._check_host(headers)
        self._check_origin(headers)
        return NO_KEY

    def _check_key(self, headers: Mapping[bytes, bytes], need: Need) -> str:
        scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
        key = self._keyring.find(headers.get(b"x-api-key") or (token.strip() if scheme.lower() == b"bearer" else b""))
        if key is None and self._keyring.is_unread:
            raise Refusal(503, "store_unavailable", "The keys cannot be read from the database. Try again shortly.")
        if key is None:
            raise Refusal(401, "unauthorized", "Send a valid API key, as X-API-Key or as a bearer token.")
        if not (key.may_write or need == "read"):
            raise Refusal(
                403, "read_only_key", "This key is read-only. Use a read-write key to change the store or to run fits."
            )
        return key.name

    def _check_host(self, headers: Mapping[bytes, bytes]) -> None:
        """A page can point its own name at this machine, and is then same-origin. Only the name gives it away."""
        hosts = [headers.get(b"host", b"")]
        if self._public_names and b"x-forwarded-host" in headers:
            hosts += headers[b"x-forwarded-host"].split(b",")
        for host in hosts:
            name = host_name(host.decode("latin-1").strip())
            if not (self._is_local(name) or name in self._public_names):
                raise Refusal(
                    403,
                    "foreign_host",
                    "A server without keys answers only to localhost. Run `winsor keys add` or set WINSOR_WRITE_KEYS, "
                    "or name a proxy's address in WINSOR_PUBLIC_ORIGINS.",
                )

    def _check_origin(self, headers: Mapping[bytes, bytes]) -> None:
        site, origin = headers.get(b"sec-fetch-site"), headers.get(b"origin")
        if site not in (b"cross-site", b"same-site"):
            if origin is None or origin.decode("latin-1") in self._public_origins:
                return
            address = origin.partition(b"://")[2]
            if address == headers.get(b"host"):
                return
            # A proxy may have rewritten Host. The browser then vouches that the page is ours, and Origin has its name.
            if site == b"same-origin" and self._is_local(host_name(address.decode("latin-1"))):
                return
        raise Refusal(
            403,
            "foreign_origin",
            "A server without keys does not answer pages from another origin. "
            "Behind a proxy, name its address in WINSOR_PUBLIC_ORIGINS.",
        )

    def _is_local(self, name: str) -> bool:
        return self._any_host or is_loopback(name)
