"""The benchmark. It prints each figure of docs/performance.md beside its target."""

import hashlib
import os
import random
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path
from urllib.parse import quote

import archives
import servers
from archives import work_id
from decisions import apply_sheet
from first_release import compare_on_postgres, compare_syncs
from fulltext import text
from harness import ROOT, Server, gateway
from large_crawls import captures, vast
from measure import (
    GET,
    LOAD_SECONDS,
    ROUNDS,
    cold_sync,
    fetch_all,
    interleaved,
    latency,
    memory,
    pages,
    paired_shares,
    processor_seconds,
    rate,
    row,
    row_of_wrong_answers,
    seconds,
    shell,
    sync,
    wrong_rows,
)
from pictures import images, master, masters, pdf, scans
from reading import reading
from replay import replay
from siege import siege
from whole_library import library, million, restart_seconds

WORKS = 10_000
CACHE_MB = 256
# The crawls of the generated bags are stand-ins, so there is no text to index.
NO_RESCAN = {"archive.rescan_seconds": 3600, "search.text": "false"}
# The last has as many words as a search may have, and nearly every work matches each.
QUERIES = ["nebelwort", "erfunden", "s", "stra", "stra mond ne", "stra ster mond wort tuer sse bel fen zei tel ten ka"]
QUERIES += ["title:stra OR mond OR ne -nebelwort"]
# The filters have counts too, and come first on the page.
TOTAL = r'id="count"[^>]*>\s*<span>([\d,]+ works?)'


@cache
def small_archive(folder: Path) -> Path:
    archives.net_works(folder / "small", range(WORKS))
    os.sync()
    return folder / "small"


@cache
def large_archive(folder: Path) -> list[Path]:
    archives.net_works(folder / "more", range(WORKS, 10 * WORKS))
    os.sync()
    return [small_archive(folder), folder / "more"]


def serving(folder: Path) -> None:
    archive, ids = small_archive(folder), [work_id(number) for number in range(WORKS)]
    static, records = folder / "static", folder / "records"
    static.mkdir()
    records.mkdir()
    asked = [GET + work for work in ids]
    with gateway([archive]) as ours, gateway([archive], {"state.memory_cache_mb": 0}) as uncached:
        for work in ids:
            answer = ours.read(GET + work)
            (static / work).write_bytes(answer)
            (records / work).write_bytes(answer.split(b"<metadata>")[1].split(b"</metadata>")[0])
        listed = [body for _, body in pages(ours)]
        for number, body in enumerate(listed):
            (static / f"page-{number}").write_bytes(body)
        size = sum(map(len, listed)) / WORKS / 1000
        with servers.nginx(folder) as nginx, servers.oaipmh(records) as python:
            warm, files, rival, cold, unknown = interleaved(
                lambda: rate(ours, asked),
                lambda: rate(nginx, [f"/{work}" for work in ids]),
                lambda: rate(python, asked),
                lambda: rate(uncached, asked),
                lambda: rate(ours, [f"{route}0" for route in asked]),
            )
            row(f"GetRecord of {size:.0f} kB, to nginx", f"{warm:,.0f}/s, {files:,.0f}/s", warm / files, least=1)
            row("GetRecord, to oaipmh", f"{warm:,.0f}/s, {rival:,.0f}/s", warm / rival, least=10)
            row("The same, memory cache off", f"{cold:,.0f}/s, {rival:,.0f}/s", cold / rival, least=3)
            row("Unknown identifier, to a warm hit", f"{unknown:,.0f}/s, {warm:,.0f}/s", unknown / warm, least=1)

            def harvest(server: Server) -> None:
                if sum(1 for _ in pages(server)) != len(listed):
                    raise RuntimeError("the list is short")

            own, cold, files, rival = interleaved(
                lambda: seconds(lambda: harvest(ours)),
                lambda: seconds(lambda: harvest(uncached)),
                lambda: seconds(lambda: fetch_all(nginx, [f"/page-{number}" for number in range(len(listed))])),
                lambda: seconds(lambda: harvest(python)),
                rounds=9,
            )
            row("Full ListRecords, to nginx", f"{own:.3f} s, {files:.3f} s", files / own, least=0.8)
            row("The same, memory cache off", f"{cold:.3f} s, {files:.3f} s", files / cold)
            row("Full ListRecords, to oaipmh", f"{own:.3f} s, {rival:.3f} s", rival / own, least=12)


def scale(folder: Path) -> None:
    small, state = small_archive(folder), folder / "state"
    first, parse, again, find = interleaved(
        lambda: sync([small], state, afresh=True),
        lambda: seconds(lambda: shell("find . -name metadata.xml -print0 | xargs -0 xmllint --noout", small)),
        lambda: sync([small], state, afresh=False),
        lambda: seconds(lambda: shell("find . -ls", small)),
        rounds=3,
    )
    row("First sync of 10,000 bags, to xmllint", f"{first:.2f} s, {parse:.2f} s", first / parse)
    row("`sync` with no change, to find -ls", f"{again:.2f} s, {find:.2f} s", again / find, most=2)
    again_settings = {"state.dir": state, "server.base_url": "http://127.0.0.1:8080"}
    row("Restart with 10,000 to the first OAI-PMH answer, in s", "", restart_seconds([small], again_settings), most=2)
    # The larger archive does not stay in the page cache, so neither may.
    (cold,) = interleaved(partial(cold_sync, [small], state), rounds=3)
    tenfold = cold_sync(large_archive(folder), state)
    row("First sync from the disk, 100,000 to 10,000", f"{tenfold:.1f} s, {cold:.2f} s", tenfold / cold, most=12)
    shutil.rmtree(state)

    with gateway([small]) as few, gateway(large_archive(folder), NO_RESCAN) as many:
        last = {server.port: [route for route, _ in pages(server)][-1] for server in (few, many)}
        time.sleep(1)
        empty = f"/oai?verb=ListRecords&metadataPrefix=mets&from={time.strftime('%Y-%m-%dT%H:%M:%SZ', time.gmtime())}"
        for name, routes in [("Last list page", last), ("Empty incremental harvest", dict.fromkeys(last, empty))]:
            large, base = interleaved(*(partial(latency, server, routes[server.port], 200) for server in (many, few)))
            row(f"{name}, 100,000 to 10,000", f"{large:.2f} ms, {base:.2f} ms", large / base, most=1.5)
        fetch_all(many, [f"/?q={quote(query)}" for query in QUERIES])
        row(
            "Peak memory at 100,000 beyond the cache, in MB",
            f"{memory(many):.0f} MB",
            memory(many) - CACHE_MB,
            most=150,
        )


def release(folder: Path) -> None:
    compare_syncs(small_archive(folder), folder / "state")
    compare_on_postgres(small_archive(folder), WORKS)


def search(folder: Path) -> None:
    with (
        servers.postgres() as (url, _),
        gateway(large_archive(folder), NO_RESCAN) as alone,
        gateway(large_archive(folder), {**NO_RESCAN, "state.database_url": url}) as shared,
    ):
        for query in QUERIES:
            route = f"/?q={quote(query)}"
            counts = {re.findall(TOTAL, server.read(route).decode())[0] for server in (alone, shared)}
            if len(counts) != 1:
                raise RuntimeError(f"the databases disagree on {query}: {counts}")
            if counts == {"0 works"}:
                raise RuntimeError(f"nothing is found for {query}, so its time would mean nothing")
            sqlite, postgres = interleaved(*(partial(latency, server, route, 3) for server in (alone, shared)))
            figures = f"{counts.pop()}; SQLite {sqlite:.1f}, PostgreSQL {postgres:.1f}"
            row(f"Search in 100,000 for `{query}`, the slower in ms", figures, max(sqlite, postgres), most=50)


def finding(folder: Path) -> None:
    """100,000 works, of which a fifth are the issues of one newspaper."""
    archive = folder / "finding"
    archives.loose_works(archive, range(80_000))
    issue = archives.newspaper(archive / "press", 20_000)
    with gateway([archive], NO_RESCAN) as ours:
        person = re.findall(r'href="(/\?person=[^"]*)', ours.read(f"/works/{work_id(1)}").decode())[0]
        for name, route in {
            "Home page": "/",
            "Last page by year": "/?sort=year&page=3333",
            "Newest in a span of years": "/?sort=newest&from=1700&until=1920",
            "A person's works": person,
            "Collections": "/collections",
            "One collection": "/collections/shelf-3",
            "Calendar": "/works/paper?year=1920",
            "List of all issues": "/?whole=paper&page=400",
            "An issue with its neighbours": f"/works/{issue}",
            "Feed": "/feed.atom",
            "Top IIIF collection": "/iiif/collection.json",
            "IIIF collection of the issues": "/iiif/paper/collection.json?page=100",
        }.items():
            row(f"{name} at 100,000, in ms", "", interleaved(partial(latency, ours, route, 3))[0], most=50)
    shutil.rmtree(archive)


def books(folder: Path) -> None:
    tiny = folder / "tiny.tif"
    shutil.copy(ROOT / "tests/fixtures/images/rgb-tiled-lzw.tif", tiny)
    both = [scans(folder, f"book-{count}", tiny, count) for count in (5000, 500)]
    thick, thin = interleaved(*(partial(sync, [book], folder / "state", afresh=True) for book in both))
    row("Sync of a book, 5,000 pages to 500", f"{thick:.3f} s, {thin:.3f} s", thick / thin, most=12)
    with gateway(both, {"state.memory_cache_mb": 0}) as ours:
        thick, thin = interleaved(*(partial(latency, ours, f"/iiif/{book.name}/manifest.json", 3) for book in both))
    row("Uncached IIIF manifest, 5,000 pages to 500", f"{thick:.1f} ms, {thin:.1f} ms", thick / thin, most=12)
    for book in both:
        archives.close_chapters(book)
    with gateway(both, {"state.memory_cache_mb": 0, "access.parts": "separate"}) as ours:
        if ours.get("/works/book-500/pages/1/default.jpg")[0] != 403:
            raise RuntimeError("the chapters are not closed")
        thick, thin = interleaved(*(partial(latency, ours, f"/iiif/{book.name}/manifest.json", 3) for book in both))
    row("The same, 500 closed chapters to 50", f"{thick:.1f} ms, {thin:.1f} ms", thick / thin, most=12)


def crawl(folder: Path) -> None:
    block, blocks, digest = os.urandom(1 << 20), 2048, hashlib.sha256()
    archives.book(folder / "crawl", ["crawl.warc.gz"])
    with (folder / "crawl/crawl.warc.gz").open("wb") as file:
        for _ in range(blocks):
            file.write(block)
            digest.update(block)
    (folder / "crawl/manifest-sha256.txt").write_text(f"{digest.hexdigest()}  crawl.warc.gz\n")
    shell("mkdir packed && tar c crawl | gzip -1 > packed/crawl.tar.gz && rm -r crawl", folder)
    with gateway([folder / "packed"]) as ours:
        started = time.perf_counter()
        answer = ours.get("/works/crawl/files/crawl.warc.gz", {"Range": "bytes=-1000"})
        took = time.perf_counter() - started
        connection = ours.connect()
        connection.request("GET", "/works/crawl/files/crawl.warc.gz")
        whole = connection.getresponse()
        if answer != (206, block[-1000:]) or any(whole.read(len(block)) != block for _ in range(blocks)):
            raise RuntimeError("the crawl came back wrong")
        row("Peak memory for 2 GB from a tar.gz, in MB", f"first range after {took:.1f} s", memory(ours), most=150)
    shutil.rmtree(folder / "packed")


def overload(folder: Path) -> None:
    siege(folder, small_archive(folder))
    mixed_load(folder)


def mixed_load(folder: Path) -> None:
    """200 connections for a minute, while a tenth of the archive is read again and again."""
    archive, book = small_archive(folder), scans(folder, "load", master(folder, "plain.tif"), 300)
    with gateway([archive, book], {"archive.rescan_seconds": 1, "state.memory_cache_mb": 32}) as ours:
        end, quick = time.monotonic() + 60, list[float]()

        def client(seed: int) -> Counter[str]:
            rng, connection, outcomes = random.Random(seed), ours.connect(), Counter[str]()
            while time.monotonic() < end:
                number = rng.randrange(WORKS)
                work, is_open = work_id(number), number % 10 != 9
                kinds: list[tuple[str, int, bytes]] = [
                    (f"/works/load/pages/{rng.randint(1, 300)}/default.jpg", 200, b"\xff\xd8"),
                    (f"/?q={work}", 200, f"/works/{work}".encode()),
                    (
                        f"/works/{work}/files/data/crawl.warc.gz",
                        200 if is_open else 403,
                        b"crawl" if is_open else b"campus",
                    ),
                    (f"/works/{work}", 200, f"w{number}.example".encode()),
                    (GET + work, 200, f'OBJID="{work}"'.encode()),
                ]
                route, status, mark = kinds[seed % len(kinds)]
                started = time.perf_counter()
                connection.request("GET", route)
                answer = connection.getresponse()
                body = answer.read()
                if route.startswith(GET):
                    quick.append(time.perf_counter() - started)
                is_deferred = answer.status in (429, 503) and answer.getheader("Retry-After") and seed % len(kinds) < 3
                if answer.status == status and mark in body:
                    outcomes["right"] += 1
                elif is_deferred:
                    outcomes["deferred"] += 1
                else:
                    outcomes["wrong"] += 1
                    print(f"Wrong: {route} gave {answer.status} and {len(body)} bytes", file=sys.stderr)
                time.sleep(0.05)
            return outcomes

        with ThreadPoolExecutor(200) as pool:
            clients, sizes = [pool.submit(client, seed) for seed in range(200)], []
            while time.monotonic() < end:
                for path in sorted(archive.glob("*/*0.bag/metadata.xml")):
                    path.touch()
                for _ in range(10):
                    time.sleep(0.5)
                    sizes.append(memory(ours, "VmRSS"))
            outcomes = sum((client.result() for client in clients), Counter[str]())
    figures = f"{outcomes['right']:,} right, {outcomes['deferred']:,} deferred"
    row_of_wrong_answers("Mixed load: wrong answers", figures, outcomes["wrong"])
    row("Mixed load: GetRecord's 99th percentile, in ms", "", sorted(quick)[len(quick) * 99 // 100] * 1000)
    third = len(sizes) // 3
    late, middle = max(sizes[-third:]), max(sizes[third:-third])
    row("Mixed load: peak memory, last third to middle", f"{late:.0f} MB, {middle:.0f} MB", late / middle, most=1.1)


def replica(folder: Path) -> None:
    """What one replica at full load costs PostgreSQL."""
    archive, asked = small_archive(folder), [GET + work_id(number) for number in range(WORKS)]
    searches = [f"/?q={work_id(number)}" for number in range(WORKS)]
    with servers.postgres() as (url, pid):
        for name, cache_mb, routes in [
            ("GetRecord", CACHE_MB, asked),
            ("GetRecord, memory cache off", 0, asked),
            ("Search", CACHE_MB, searches),
        ]:
            settings = {**NO_RESCAN, "state.database_url": url, "state.memory_cache_mb": cache_mb}
            with gateway([archive], settings) as ours:
                fetch_all(ours, routes)
                before = processor_seconds(pid)
                (own,) = interleaved(partial(rate, ours, routes))
                share = (processor_seconds(pid) - before) / (ROUNDS * LOAD_SECONDS)
            row(f"PostgreSQL: database cores for one replica, {name}", f"{own:,.0f}/s", share)


def usage(folder: Path) -> None:
    """Landing pages are the most common request that counts, and captures from memory the quickest."""
    ids = [work_id(number) for number in range(WORKS)]
    sources = [small_archive(folder), ROOT / "samples"]
    with gateway(sources, NO_RESCAN) as counting, gateway(sources, {**NO_RESCAN, "usage.enabled": "false"}) as silent:
        landing = [f"/works/{work}" for work in ids]
        cost_of_usage("Landing pages with usage counted, to not", counting, silent, partial(rate, routes=landing))

        def capture_rate(server: Server, duration: int) -> float:
            host = server.work_host("BSZ999000001")
            return rate(server, ["/2016/http://tidenkalender.example/"], headers=host, duration=duration)

        cost_of_usage("The same for a capture from memory", counting, silent, capture_rate)


def cost_of_usage(work: str, counting: Server, silent: Server, rate_of: Callable[..., float]) -> None:
    shares = paired_shares(partial(rate_of, counting, duration=1), partial(rate_of, silent, duration=1), pairs=40)
    lower, median, upper = statistics.quantiles(shares)
    row(work, f"half of the pairs between {lower:.2f} and {upper:.2f}", median, least=0.95)


def decisions(folder: Path) -> None:
    ids = [work_id(number) for number in range(WORKS)]
    apply_sheet("SQLite", small_archive(folder), ids, NO_RESCAN)
    with servers.postgres() as (url, _):
        apply_sheet("PostgreSQL", small_archive(folder), ids, {**NO_RESCAN, "state.database_url": url})


PARTS: list[Callable[[Path], None]] = [
    serving,
    images,
    masters,
    reading,
    scale,
    release,
    search,
    finding,
    text,
    books,
    pdf,
    library,
    million,
    crawl,
    replay,
    captures,
    vast,
    overload,
    replica,
    decisions,
    usage,
]

if __name__ == "__main__":
    unknown = set(sys.argv[1:]) - {part.__name__ for part in PARTS}
    if unknown:
        sys.exit(f"There is no part named {', '.join(sorted(unknown))}. benches/run lists them.")
    with tempfile.TemporaryDirectory() as scratch:
        # nginx's workers run as nobody.
        os.chmod(scratch, 0o755)
        print("| Work | Figures | Result | Target |\n|---|---|---|---|")
        for part in PARTS:
            if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
                part(Path(scratch))
    if wrong_rows:
        sys.exit(f"The gateway answered wrongly: {'; '.join(wrong_rows)}")
