"""A stand-in for a Qdrant server, for tests: python server.py PORT DATA_FOLDER API_KEY."""

import contextlib
import json
import sys
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from protocol import ApiError
from routes import Routes

MAX_BODY_BYTES = 32 * 1024 * 1024


class Server(ThreadingHTTPServer):
    # The default of 5 drops connections when a test opens many at once.
    request_queue_size = 1024

    def __init__(self, port: int, folder: Path, api_key: str) -> None:
        self.routes = Routes(folder)
        self.api_key = api_key
        self.one_at_a_time = threading.Lock()
        super().__init__(("127.0.0.1", port), Handler)


class Handler(BaseHTTPRequestHandler):
    server: Server
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self) -> None:
        # Clients hang up when their signal aborts.
        with contextlib.suppress(ConnectionError):
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        """Keeps the output for crashes."""

    def respond(self) -> None:
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        bearer = self.headers.get("Authorization", "").removeprefix("Bearer ")
        if self.path == "/readyz":
            self.send(HTTPStatus.OK, "text/plain", "all shards are ready")
        elif self.headers.get("api-key", bearer) != self.server.api_key:
            self.send(HTTPStatus.UNAUTHORIZED, "text/plain", "Invalid API key or JWT")
        else:
            status, reply = self.execute(body)
            self.send(status, "application/json", json.dumps(reply, default=str))

    do_GET = do_PUT = do_POST = do_PATCH = do_DELETE = respond

    def execute(self, body: bytes) -> tuple[HTTPStatus, object]:
        try:
            if len(body) > MAX_BODY_BYTES:
                raise ApiError(HTTPStatus.BAD_REQUEST, "JSON payload is larger than allowed")
            request = json.loads(body or "{}")
            with self.server.one_at_a_time:
                result = self.server.routes.answer(self.command, self.path, request)
            return HTTPStatus.OK, {"result": result, "status": "ok", "time": 0}
        except ApiError as error:
            status, problem = error.status, str(error)
        except (KeyError, TypeError, ValueError) as error:
            status, problem = HTTPStatus.BAD_REQUEST, f"Format error in JSON body: {error!r}"
        except Exception as error:
            status, problem = HTTPStatus.INTERNAL_SERVER_ERROR, f"Service internal error: {error}"
        return status, {"status": {"error": problem}, "time": 0}

    def send(self, status: HTTPStatus, content_type: str, text: str) -> None:
        content = text.encode()
        self.send_response(status)
        self.send_header("Content-Type", content_type)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)


if __name__ == "__main__":
    Server(int(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]).serve_forever()
