"""What holds for every request and answer, whatever its route: the Host check and the browser's own guards."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from checker._web.desk import Address

POLICY = "Content-Security-Policy"
BASE_POLICY = "default-src 'none'; base-uri 'none'; frame-ancestors 'none'"
HEADERS = {
    POLICY: (
        f"{BASE_POLICY}; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self'; form-action 'self'"
    ),
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    # Under no-referrer a browser would send the desk's own forms with `Origin: null`.
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_WRONG_HOST = "The review desk does not answer to this host name. Behind a proxy, start it with --public-url.\n"


class SecurityMiddleware:
    """The middleware that adds the headers, and rejects a request for a host name that the desk does not know.

    Another site can point a name of its own at this machine.
    """

    def __init__(self, app: ASGIApp, address: Address) -> None:
        self._app = app
        public = urlsplit(address.public_url or "").hostname
        self._names = {"localhost", "127.0.0.1", "::1", address.host.lower(), *filter(None, [public])}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        known = scope["type"] != "http" or self._answers_to(scope)
        await (self._app if known else PlainTextResponse(_WRONG_HOST, 400))(scope, receive, with_headers)

    def _answers_to(self, scope: Scope) -> bool:
        host = Headers(scope=scope).get("host", "")
        try:
            parts = urlsplit(f"//{host}")
            name, _ = parts.hostname, parts.port
        except ValueError:
            return False
        reached = (scope.get("server") or [""])[0]
        is_number = reached.replace(".", "").isdigit() or ":" in reached
        return parts.netloc == host and "@" not in host and (name in self._names or (is_number and name == reached))
