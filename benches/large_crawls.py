"""The list of 200,000 captures, and the indexing of the largest crawl that the disk allows."""

import os
import random
import shutil
import statistics
import time
from functools import partial
from pathlib import Path

import archives
from harness import Server, gateway
from measure import forget_cached, interleaved, latency, memory, processor_seconds, row, seconds, shell
from replay import STAMP, page, record

FILES = 1000
# In the DLA's largest crawl there are about 620 kB for each page.
IMAGES_OF_A_PAGE = 10
IMAGE_BYTES = 62_000
DLA_BYTES = 105e9
SPARED_BYTES = 10e9


def await_list(server: Server, work: str) -> None:
    while (status := server.get(f"/works/{work}/captures.json")[0]) == 503:
        time.sleep(0.2)
    if status != 200:
        raise RuntimeError(f"the list of {work} answers {status}")


def captures(folder: Path) -> None:
    """Two crawls of 100,000 pages each, between which every tenth page has changed."""
    work = folder / "listed"
    archives.book(work, ["2004.warc.gz", "2008.warc.gz"])
    titles = [archives.words(random.Random(number), 5) for number in range(1000)]
    for year in (2004, 2008):
        with (work / f"{year}.warc.gz").open("wb") as file:
            for number in range(100_000):
                text = f"<title>{titles[number % 1000]}</title>{year if number % 10 == 0 else ''}"
                url = f"http://www.site.example/rooms/floor-{number % 300}/room.php?id={number}"
                file.write(record(url, "text/html", text.encode(), year))
    with gateway([work], {"search.text": "false"}) as ours:
        await_list(ours, "listed")
        for name, query, mark in [
            ("The folders", "", "100,000 pages"),
            ("One folder", "?folder=site.example/rooms/floor-99/", "334 pages"),
            ("A search that finds nothing", "?q=nowhere", ">0 pages"),
            ("A comparison", "?since=2004", "10,000 pages"),
            ("The last page as JSON", ".json?page=2000", '"total":200000'),
        ]:
            route = f"/works/listed/captures{query}"
            if mark.encode() not in ours.read(route):
                raise RuntimeError(f"{route} does not say {mark}")
            row(f"{name}, of 200,000 captures, in ms", "", interleaved(partial(latency, ours, route, 3))[0], most=100)
    shutil.rmtree(work)


def write_vast_crawl(folder: Path, names: list[str], pages_in_file: int) -> None:
    archives.book(folder, names)
    rng = random.Random(1)
    texts = [page(rng) for _ in range(pages_in_file)]
    image = rng.randbytes(IMAGE_BYTES)
    for name in names:
        with (folder / name).open("wb") as file:
            for number, text in enumerate(texts):
                url = f"http://site.example/{name}/{number}"
                file.write(record(f"{url}.html", "text/html", text + url.encode()))
                # Images do not compress, so a crawler's gzip stores them as they are too.
                for position in range(IMAGES_OF_A_PAGE):
                    file.write(record(f"{url}-{position}.jpg", "image/jpeg", image, level=0))


def index(work: Path, last_page: str) -> tuple[float, float, float]:
    """The seconds from a cold start until the list is there, those of the processor, and the peak of memory in MB."""
    forget_cached([work])
    started = time.perf_counter()
    with gateway([work], {"search.text": "false"}) as ours:
        await_list(ours, work.name)
        took = time.perf_counter() - started
        host = ours.work_host(work.name)
        if ours.get(f"/{STAMP}/{last_page}", host)[0] != 200:
            raise RuntimeError("the last page is missing")
        return took, processor_seconds(ours.process.pid), memory(ours)


def read_plainly(work: Path) -> float:
    """What the disk alone takes."""
    forget_cached([work])
    return seconds(partial(shell, "cat *.warc.gz", work))


def vast(folder: Path) -> None:
    size = min(shutil.disk_usage(folder).free - SPARED_BYTES, DLA_BYTES)
    pages_in_file = int(size / FILES / IMAGE_BYTES / IMAGES_OF_A_PAGE)
    if pages_in_file < 1:
        raise SystemExit(f"A large crawl needs more than 11 GB free in {folder}. Set TMPDIR to another disk.")
    names = [f"{number:04}.warc.gz" for number in range(FILES)]
    whole = folder / "whole"
    tenth = folder / "tenth"
    write_vast_crawl(whole, names, pages_in_file)
    archives.book(tenth, names[: FILES // 10])
    for name in names[: FILES // 10]:
        os.link(whole / name, tenth / name)
    last_pages = {tenth: f"{names[0]}/0", whole: f"{names[-1]}/{pages_in_file - 1}"}
    runs: dict[Path, list[tuple[float, float, float]]] = {tenth: [], whole: []}
    for _ in range(3):
        for work, last_page in last_pages.items():
            runs[work].append(index(work, f"http://site.example/{last_page}.html"))
    small, small_work, _ = map(statistics.median, zip(*runs[tenth], strict=True))
    large, large_work, peak = map(statistics.median, zip(*runs[whole], strict=True))
    gigabytes = sum((whole / name).stat().st_size for name in names) / 1e9
    figures = f"{gigabytes:.0f} GB, {FILES * pages_in_file * (1 + IMAGES_OF_A_PAGE):,} captures"
    row("Indexing 1,000 files, to 100", f"{figures}; {large:.0f} s, {small:.1f} s", large / small, most=12)
    row("The same in processor time", f"{large_work:.0f} s, {small_work:.1f} s", large_work / small_work, most=12)
    of_tenth = read_plainly(tenth)
    of_whole = read_plainly(whole)
    row("The same files read by cat", f"{of_whole:.0f} s, {of_tenth:.1f} s", of_whole / of_tenth)
    row("Peak memory meanwhile, in MB", "", peak, most=150)
    shutil.rmtree(whole)
    shutil.rmtree(tenth)
