"""Starts servers on loopback for the scripts that test and measure the gateway."""

import http.client
import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

ROOT = Path(__file__).resolve().parents[1]
BINARY = os.environ.get("BINARY", str(ROOT / "target/debug/metsgate"))
# These lie below the ports that the system hands out, so no other socket takes one before it is used.
PORTS = iter(range(23_000, 32_000))


def free_port() -> int:
    for port in PORTS:
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise RuntimeError("no port is free")


def environment(settings: Mapping[str, object]) -> dict[str, str]:
    named = {"METSGATE_" + key.upper().replace(".", "__"): str(value) for key, value in settings.items()}
    return {**os.environ, **named}


@dataclass
class Server:
    port: int
    process: subprocess.Popen[bytes]

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)

    def get(self, route: str, headers: Mapping[str, str] | None = None) -> tuple[int, bytes]:
        connection = self.connect()
        try:
            connection.request("GET", route, headers=headers or {})
            answer = connection.getresponse()
            return answer.status, answer.read()
        finally:
            connection.close()

    def read(self, route: str) -> bytes:
        status, body = self.get(route)
        if status != 200:
            raise RuntimeError(f"{route} answers {status}")
        return body

    def work_host(self, work: str) -> dict[str, str]:
        """The header that leads to a work's captures, once they are indexed."""
        connection = self.connect()
        connection.request("GET", f"/works/{work}/replay/1id_/http://a.example/")
        header = {"Host": urlsplit(connection.getresponse().headers["Location"]).netloc}
        connection.close()
        while b"<progress" in self.get("/", header)[1]:
            time.sleep(0.1)
        return header


@contextmanager
def running(command: Sequence[str], port: int, ready: str, env: Mapping[str, str] | None = None) -> Iterator[Server]:
    """Runs a server until the block ends. It is ready when the route `ready` answers 200."""
    with tempfile.TemporaryFile() as log:
        server = Server(port, subprocess.Popen(command, env=env, stdout=log, stderr=log))
        try:
            deadline = time.monotonic() + 1200
            while not answers(server, ready):
                if server.process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"{command[0]} did not start: {log.read(2000).decode()}")
                time.sleep(0.1)
            yield server
        finally:
            server.process.terminate()
            server.process.wait()


def answers(server: Server, route: str) -> bool:
    try:
        return server.get(route)[0] == 200
    except OSError:
        return False


@contextmanager
def gateway(
    archives: Sequence[Path | str],
    settings: Mapping[str, object] | None = None,
    ready: str = "/readyz",
    binary: str = BINARY,
) -> Iterator[Server]:
    port = free_port()
    with tempfile.TemporaryDirectory() as state:
        sources = [f"--archive={archive}" for archive in archives]
        env = environment({"server.listen": f"127.0.0.1:{port}", "state.dir": state, **(settings or {})})
        with running([binary, "serve", "--config", os.devnull, *sources], port, ready, env) as server:
            yield server
