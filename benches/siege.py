"""The part of the benchmark in which a reader, a harvester and the archivist work beside a crawler."""

import json
import os
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import archives
import bucket
import crawler
from harness import BINARY, Server, environment, gateway
from measure import memory, pages, row, row_of_wrong_answers, seconds
from pictures import master, scans

CRAWL_SECONDS = 90
# The queues are full by then, and the silent source is known to be silent.
ONSET_SECONDS = 15
PAGES_READ = 60
STALLED_DOWNLOADS = 200
BROWSER = {"Accept": "image/avif,image/webp,image/*,*/*;q=0.8"}


def read_page(server: Server, number: int) -> None:
    status, body = server.get(f"/works/read/pages/{number}/default.jpg", BROWSER)
    if status != 200 or not body.startswith(b"\xff\xd8"):
        raise RuntimeError(f"the reader's page {number} answers {status}")


def slow_page_ms(server: Server, first: int) -> float:
    """The 95th percentile of uncached pages that one reader turns."""
    times = []
    for number in range(first, first + PAGES_READ):
        times.append(seconds(partial(read_page, server, number)) * 1000)
        time.sleep(0.1)
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


@contextmanager
def stalled_downloads(server: Server) -> Iterator[None]:
    """Each has an address of its own and reads nothing. One in ten is a PDF, and the others are a large file."""
    with ExitStack() as connections:
        for number in range(STALLED_DOWNLOADS):
            route = "/works/crawled/work.pdf" if number % 10 == 0 else "/works/stalled/files/large.warc"
            source = (f"127.2.0.{number + 1}", 0)
            connection = socket.create_connection(("127.0.0.1", server.port), source_address=source)
            connections.enter_context(connection).sendall(f"GET {route} HTTP/1.1\r\nHost: gateway\r\n\r\n".encode())
        yield


def harvested(server: Server) -> int:
    return sum(body.count(b"<record>") for _, body in pages(server))


def take_down(server: Server, settings: Mapping[str, object]) -> None:
    command = [BINARY, "block", "--config", os.devnull, "read"]
    subprocess.run(command, env=environment(settings), check=True, stdout=subprocess.DEVNULL)
    for _ in range(1000):
        if server.get("/works/read/pages/1/default.jpg", BROWSER)[0] == 410:
            return
        time.sleep(0.01)
    raise RuntimeError("the block does not hold")


def write_works(folder: Path) -> list[Path | str]:
    scan = master(folder, "plain.tif")
    archives.book(folder / "stalled", ["large.warc"])
    (folder / "stalled/large.warc").write_bytes(os.urandom(100_000_000))
    (folder / "small.png").write_bytes(archives.IMAGE)
    scans(folder / "bucket", "far", folder / "small.png", 10)
    books = [scans(folder, "read", scan, 2 * PAGES_READ), scans(folder, "crawled", scan, crawler.PAGES)]
    return [*books, folder / "stalled", bucket.SOURCE]


def siege(folder: Path, archive: Path) -> None:
    sources = [archive, *write_works(folder)]
    with bucket.serving(folder / "bucket") as far:
        # The stalled downloads stay for the whole run.
        settings = {**far.settings(), "state.dir": folder / "siege-state", "server.stall_seconds": 3600}
        with gateway(sources, {**settings, "search.text": "false"}) as ours:
            records = harvested(ours)
            idle = slow_page_ms(ours, 1)
            far.silence.set()
            command = [sys.executable, crawler.__file__, str(ours.port), str(CRAWL_SECONDS)]
            with stalled_downloads(ours), subprocess.Popen(command, stdout=subprocess.PIPE) as crawling:
                time.sleep(ONSET_SECONDS)
                besieged = slow_page_ms(ours, PAGES_READ + 1)
                began = time.perf_counter()
                records_meanwhile = harvested(ours)
                harvest = time.perf_counter() - began
                block = seconds(partial(take_down, ours, settings))
                if crawling.poll() is not None:
                    raise RuntimeError("the crawler ended before the reader, the harvest and the block had")
                outcomes = json.loads(crawling.communicate()[0])
            peak = memory(ours)
    row("Crawler: a reader's page, to idle", f"{besieged:.0f} ms, {idle:.0f} ms", besieged / idle, most=3)
    row_of_wrong_answers("Crawler: records that a harvest lacks", f"in {harvest:.1f} s", records - records_meanwhile)
    row("Crawler: until a block holds, in s", "", block, most=1)
    row("Crawler: peak memory, in MB", "", peak, most=600)
    figures = f"{outcomes.get('served', 0):,} served, {outcomes.get('deferred', 0):,} deferred"
    row_of_wrong_answers("Crawler: its own wrong answers", figures, outcomes.get("wrong", 0))
