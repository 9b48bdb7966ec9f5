"""Replay, beside pywb, cdxj-indexer and nginx."""

import gzip
import os
import random
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import archives
import servers
from harness import BINARY, Server, free_port, gateway, running
from measure import interleaved, rate, row, seconds

PAGES = 2000
STAMP = "20080430204826"
# pywb pins old versions of what the other rivals need, so it has an environment of its own.
RIVALS = Path(os.environ.get("REPLAY_RIVALS", "."))


def record(url: str, media_type: str, payload: bytes, year: int = 2008, level: int = 1) -> bytes:
    block = (
        f"HTTP/1.1 200 OK\r\nContent-Type: {media_type}\r\nContent-Length: {len(payload)}\r\n\r\n".encode() + payload
    )
    head = (
        f"WARC/1.0\r\nWARC-Type: response\r\nWARC-Target-URI: {url}\r\nWARC-Date: {year}-04-30T20:48:26Z\r\n"
        f"WARC-Record-ID: <{url}>\r\nWARC-Payload-Digest: sha1:{'A' * 32}\r\n"
        f"Content-Type: application/http; msgtype=response\r\nContent-Length: {len(block)}\r\n\r\n"
    )
    return gzip.compress(head.encode() + block + b"\r\n\r\n", level)


def page(rng: random.Random) -> bytes:
    """About 20 kB, with 100 links and 20 images."""
    links = (f"<p>{archives.words(rng, 14)} <a href='/{rng.randrange(PAGES)}.html'>more</a></p>" for _ in range(100))
    images = "".join(f"<img src='http://site.example/{rng.randrange(PAGES)}.gif'>" for _ in range(20))
    return f"<html><head><title>Page</title></head><body>{images}{''.join(links)}</body></html>".encode()


def write_crawl(folder: Path, pages: int, image_bytes: int) -> Path:
    archives.book(folder, ["crawl.warc.gz"])
    rng = random.Random(1)
    texts, image = [page(rng) for _ in range(50)], rng.randbytes(image_bytes)
    with (folder / "crawl.warc.gz").open("wb") as file:
        for number in range(pages):
            file.write(record(f"http://site.example/{number}.html", "text/html", texts[number % 50]))
            file.write(record(f"http://site.example/{number}.gif", "image/gif", image))
    return folder / "crawl.warc.gz"


@contextmanager
def pywb(folder: Path, crawl: Path) -> Iterator[Server]:
    folder.mkdir()
    for arguments in (["init", "site"], ["add", "site", str(crawl)]):
        subprocess.run([RIVALS / "wb-manager", *arguments], cwd=folder, check=True, capture_output=True)
    port = free_port()
    options = [f"--bind=127.0.0.1:{port}", f"--workers={os.cpu_count()}", "--worker-class=gevent", f"--chdir={folder}"]
    with running([str(RIVALS / "gunicorn"), *options, "pywb.apps.wayback"], port, "/") as server:
        yield server


def serving(folder: Path) -> None:
    crawl = write_crawl(folder / "site", PAGES, 8000)
    pages = [f"/{STAMP}/http://site.example/{number}.html" for number in range(PAGES)]
    images = [f"/{STAMP}id_/http://site.example/{number}.gif" for number in range(PAGES)]
    with (
        gateway([crawl.parent]) as ours,
        gateway([crawl.parent], {"state.memory_cache_mb": 0}) as uncached,
        pywb(folder / "pywb", crawl) as rival,
        servers.nginx(folder) as nginx,
    ):
        hosts = {server.port: server.work_host("site") for server in (ours, uncached)}
        for number in range(PAGES):
            ours.get(pages[number], hosts[ours.port])
            (folder / f"static/{number}.gif").write_bytes(ours.get(images[number], hosts[ours.port])[1])
        own_rates = [
            partial(rate, server, routes, headers=hosts[server.port])
            for routes in (pages, images)
            for server in (ours, uncached)
        ]
        warm_page, cold_page, warm_image, cold_image, python, files = interleaved(
            *own_rates,
            partial(rate, rival, [f"/site{route.replace(STAMP, STAMP + 'mp_')}" for route in pages], 4),
            partial(rate, nginx, [f"/{number}.gif" for number in range(PAGES)]),
        )
    row("Rewritten page of 20 kB, to pywb", f"{warm_page:,.0f}/s, {python:,.0f}/s", warm_page / python, least=30)
    row("The same, memory cache off", f"{cold_page:,.0f}/s, {python:,.0f}/s", cold_page / python)
    row("Unchanged payload of 8 kB, to nginx", f"{warm_image:,.0f}/s, {files:,.0f}/s", warm_image / files, least=0.5)
    row("The same, memory cache off", f"{cold_image:,.0f}/s, {files:,.0f}/s", cold_image / files, least=0.5)


def indexing(folder: Path) -> None:
    crawl = write_crawl(folder / "middling", 10_000, 8000)
    own, rival = interleaved(
        partial(seconds, partial(subprocess.run, [BINARY, "check", crawl.parent], capture_output=True, check=True)),
        partial(seconds, partial(subprocess.run, [RIVALS / "cdxj-indexer", crawl], capture_output=True, check=True)),
        rounds=3,
    )
    row("Indexing 20,000 captures, rate to cdxj-indexer", f"{own:.2f} s, {rival:.2f} s", rival / own, least=3)


def replay(folder: Path) -> None:
    serving(folder)
    indexing(folder)
