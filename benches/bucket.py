"""A stand-in for S3 that can fall silent."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

SOURCE = "s3://bucket"


@dataclass
class Bucket:
    folder: Path
    url: str = ""
    silence: threading.Event = field(default_factory=threading.Event)
    end: threading.Event = field(default_factory=threading.Event)

    def settings(self) -> dict[str, object]:
        return {"s3.endpoint": self.url, "s3.access_key_id": "bench", "s3.secret_access_key": "bench"}

    def listing(self, prefix: str) -> bytes:
        entries = ""
        for path in sorted(self.folder.rglob("*")):
            key = str(path.relative_to(self.folder))
            if path.is_file() and key.startswith(prefix):
                entries += (
                    f"<Contents><Key>{key}</Key><LastModified>2020-01-01T00:00:00Z</LastModified>"
                    f"<ETag>e</ETag><Size>{path.stat().st_size}</Size></Contents>"
                )
        return f"<ListBucketResult>{entries}</ListBucketResult>".encode()


def handler_for(bucket: Bucket) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if bucket.silence.is_set():
                bucket.end.wait()
                return
            target = urlsplit(self.path)
            if target.path.startswith("/bucket/"):
                body = (bucket.folder / target.path.removeprefix("/bucket/")).read_bytes()
            else:
                body = bucket.listing(parse_qs(target.query).get("prefix", [""])[0])
            if span := self.headers.get("Range", "").removeprefix("bytes="):
                first, last = map(int, span.split("-"))
                self.send_response(206)
                self.send_header("Content-Range", f"bytes {span}/{len(body)}")
                body = body[first : last + 1]
            else:
                self.send_response(200)
            self.send_header("ETag", "e")
            self.send_header("Last-Modified", "Wed, 01 Jan 2020 00:00:00 GMT")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(body)

        do_HEAD = do_GET

        def log_message(self, format: str, *arguments: object) -> None:
            """The benchmark's output is its table."""

    return Handler


@contextmanager
def serving(folder: Path) -> Iterator[Bucket]:
    bucket = Bucket(folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler_for(bucket)) as server:
        bucket.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield bucket
        finally:
            bucket.end.set()
            server.shutdown()
