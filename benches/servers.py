"""Other servers: nginx, IIPImage and the Python package oaipmh with the same data as the gateway, and PostgreSQL."""

import os
import socket
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from harness import ROOT, Server, free_port, running


def nginx(folder: Path, upstream: str = "", location: str = "") -> AbstractContextManager[Server]:
    """Serves `folder`/static with Debian's settings: a worker for each core, sendfile and an access log."""
    port = free_port()
    (folder / "static").mkdir(exist_ok=True)
    (folder / "static/ready").write_text("ready")
    temporary = "".join(f"{name}_temp_path {name};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        "daemon off; pid nginx.pid; worker_processes auto; events { worker_connections 768; } http {"
        f"sendfile on; tcp_nopush on; access_log access.log; default_type text/xml; {temporary}"
        f"{upstream} server {{ listen 127.0.0.1:{port}; root static; {location} }} }}"
    )
    return running(["nginx", "-e", "stderr", "-p", str(folder), "-c", "nginx.conf"], port, "/ready")


@contextmanager
def iipimage(folder: Path) -> Iterator[Server]:
    """Serves the files in `folder` behind nginx, with a process for each core and the gateway's JPEG quality."""
    ports = [free_port() for _ in range(os.cpu_count() or 1)]
    # It always looks for a memcached, so it gets a port of ours on which nothing listens.
    closed = socket.socket()
    closed.bind(("127.0.0.1", 0))
    memcached = f"127.0.0.1:{closed.getsockname()[1]}"
    settings = {"FILESYSTEM_PREFIX": f"{folder}/", "JPEG_QUALITY": "88", "MEMCACHED_SERVERS": memcached}
    commands = (["/usr/lib/iipimage-server/iipsrv.fcgi", "--bind", f"127.0.0.1:{port}"] for port in ports)
    processes = [subprocess.Popen(command, env=settings) for command in commands]
    upstream = (
        "upstream iip { zone iip 64k; least_conn; " + "".join(f"server 127.0.0.1:{port};" for port in ports) + "}"
    )
    try:
        with nginx(
            folder, upstream, "location /iip { include /etc/nginx/fastcgi_params; fastcgi_pass iip; }"
        ) as server:
            yield server
    finally:
        for process in processes:
            process.kill()
            process.wait()
        closed.close()


@contextmanager
def postgres() -> Iterator[tuple[str, int]]:
    """Its URL and process ID."""
    script, port = ROOT / "tests/services/postgres", str(free_port())
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([script, "start", folder, port], check=True)
        try:
            pid = (Path(folder) / "data/postmaster.pid").read_text().split()[0]
            yield f"postgres://metsgate@127.0.0.1:{port}/postgres", int(pid)
        finally:
            subprocess.run([script, "stop", folder, port], check=True)


def oaipmh(records: Path) -> AbstractContextManager[Server]:
    port = free_port()
    command = ["gunicorn", f"--bind=127.0.0.1:{port}", f"--workers={os.cpu_count()}", "servers:application()"]
    return running(command, port, "/oai?verb=Identify", {**os.environ, "RECORDS": str(records)})


def application() -> Callable[[dict[str, str], Any], Iterator[bytes]]:
    """oaipmh at its best: all records in memory, and no database."""
    from lxml import etree
    from oaipmh import common, metadata, server

    stamp = datetime(2020, 1, 1)
    records = {}
    for path in sorted(Path(os.environ["RECORDS"]).iterdir()):
        identifier = f"oai:archive.example.org:{path.name}"
        records[identifier] = (common.Header(None, identifier, stamp, ["open_access"], False), path.read_bytes(), None)
    in_order = list(records.values())
    granularity = "YYYY-MM-DDThh:mm:ssZ"
    identity = common.Identify("b", "http://127.0.0.1/oai", "2.0", [], stamp, "no", granularity, ["identity"], False)

    class Repository:
        def identify(self) -> object:
            return identity

        def getRecord(self, metadataPrefix: str, identifier: str) -> object:
            return records[identifier]

        def listRecords(self, cursor: int, batch_size: int, **_: object) -> object:
            return in_order[cursor : cursor + batch_size]

    registry = metadata.MetadataRegistry()
    registry.registerWriter("mets", lambda element, record: element.append(etree.fromstring(record)))
    protocol = server.BatchingServer(Repository(), registry, resumption_batch_size=100)

    def answer(environ: dict[str, str], start_response: Any) -> Iterator[bytes]:
        body = protocol.handleRequest(dict(parse_qsl(environ["QUERY_STRING"])))
        start_response("200 OK", [("Content-Type", "text/xml"), ("Content-Length", str(len(body)))])
        yield body

    return answer
