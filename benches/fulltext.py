"""The part of the benchmark for the search in a million pages, beside xmllint and SQLite's FTS5."""

import os
import random
import re
import shutil
import sqlite3
import statistics
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from itertools import islice, product
from pathlib import Path
from urllib.parse import quote

import numpy

from harness import Server, free_port, gateway
from measure import latency, memory, row, seconds

BOOKS = int(os.environ.get("TEXT_BOOKS", 4000))
PAGES = 250
WORDS = 200
IN_A_LINE = 10
VOCABULARY = 1_000_000
NEEDS_GB = 30
SYLLABLES = (
    "er en de un ge ich sch ein be ver an auf ung lich keit ten ster mar wo li tür grö sa ne hal mi ko ru fa zu pe dä"
)


def vocabulary() -> list[str]:
    """By rank. As in a language, the common words are the short ones."""
    spelt = ("".join(parts) for length in range(1, 6) for parts in product(SYLLABLES.split(), repeat=length))
    return list(dict.fromkeys(islice(spelt, VOCABULARY * 11 // 10)))[:VOCABULARY]


def texts(words: list[str]) -> Iterator[list[list[str]]]:
    """The pages of each book, with Zipf's frequencies."""
    shares = numpy.cumsum(1 / numpy.arange(1, len(words) + 1))
    chance, table = numpy.random.default_rng(1), numpy.array(words, dtype=object)
    for _ in range(BOOKS):
        yield table[numpy.searchsorted(shares, chance.random((PAGES, WORDS)) * shares[-1])].tolist()


def alto_pattern() -> str:
    def line(top: int) -> str:
        word = '<String CONTENT="%s" HPOS="{}" VPOS="{}" WIDTH="160" HEIGHT="48"/>'
        words = "<SP/>".join(word.format(100 + 180 * at, top) for at in range(IN_A_LINE))
        return f'<TextLine HPOS="100" VPOS="{top}" WIDTH="1800" HEIGHT="48">{words}</TextLine>\n'

    lines = "".join(line(200 + 120 * at) for at in range(WORDS // IN_A_LINE))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<alto xmlns="http://www.loc.gov/standards/alto/ns-v3#"><Layout>'
        f'<Page WIDTH="2000" HEIGHT="3000"><PrintSpace><TextBlock>\n{lines}</TextBlock></PrintSpace></Page>'
        "</Layout></alto>"
    )


def mets(name: str) -> str:
    numbers = range(PAGES)
    image = '<file ID="i{0}" MIMETYPE="image/jpeg"><FLocat href="https://images.example/{1}/{0}.jpg"/></file>'
    images = "".join(image.format(number, name) for number in numbers)
    altos = "".join(f'<file ID="t{number}"><FLocat href="{number}.xml"/></file>' for number in numbers)
    pages = "".join(f'<div TYPE="page"><fptr FILEID="i{n}"/><fptr FILEID="t{n}"/></div>' for n in numbers)
    return (
        f'<mets OBJID="{name}"><dmdSec ID="d"><mdWrap><xmlData><mods><titleInfo><title>Invented {name}</title>'
        "</titleInfo><accessCondition>Free</accessCondition></mods></xmlData></mdWrap></dmdSec>"
        f'<fileSec><fileGrp USE="DEFAULT">{images}</fileGrp><fileGrp USE="FULLTEXT">{altos}</fileGrp></fileSec>'
        f'<structMap TYPE="PHYSICAL"><div TYPE="physSequence">{pages}</div></structMap></mets>'
    )


def write_books(archive: Path, words: list[str]) -> None:
    pattern = alto_pattern()
    for number, pages in enumerate(texts(words)):
        folder = archive / f"shelf{number // 100}" / f"book{number}"
        folder.mkdir(parents=True)
        (folder / "mets.xml").write_text(mets(folder.name))
        for at, page in enumerate(pages):
            (folder / f"{at}.xml").write_text(pattern % tuple(page))


def queries(words: list[str]) -> dict[str, list[str]]:
    chance, pages = random.Random(1), next(texts(words))

    def any_word() -> str:
        return words[int(100_000 ** chance.random()) - 1]

    def common(count: int) -> str:
        return " ".join(chance.sample(words[:10], count))

    return {
        "one word": [any_word() for _ in range(40)],
        "two or three words": [" ".join(any_word() for _ in range(2 + at % 2)) for at in range(40)],
        "the ten most common words, alone or by three": words[:10] + [common(3) for _ in range(10)],
        "a phrase from the text": ['"' + " ".join(page[: 2 + at % 3]) + '"' for at, page in enumerate(pages[:40])],
        "a phrase of the ten most common words": [f'"{common(2 + at % 2)}"' for at in range(20)],
    }


def metric(staff: Server, name: str) -> float:
    return float(re.findall(rf"(?m)^metsgate_{name} (.*)", staff.read("/metrics").decode())[0])


def await_index(ours: Server, staff: Server) -> float:
    """Returns the peak of the memory that is not mapped files, in MB."""
    peak = 0.0
    while not metric(staff, "ready") or metric(staff, "text_index_waiting_works"):
        peak = max(peak, memory(ours, "RssAnon"))
        time.sleep(0.25)
    return peak


def fts5(path: Path, words: list[str]) -> sqlite3.Connection:
    database = sqlite3.connect(path)
    database.executescript("PRAGMA synchronous = OFF; CREATE VIRTUAL TABLE pages USING fts5(text)")
    with database:
        for pages in texts(words):
            database.executemany("INSERT INTO pages VALUES (?)", ((" ".join(page),) for page in pages))
    return database


def ranked_milliseconds(database: sqlite3.Connection, query: str) -> float:
    sql = "SELECT snippet(pages, 0, '[', ']', '…', 30) FROM pages WHERE pages MATCH ? ORDER BY rank LIMIT 24"
    return seconds(lambda: database.execute(sql, [query]).fetchall()) * 1000


def high(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def compare(folder: Path) -> None:
    archive, words, staff_port = folder / "archive", vocabulary(), free_port()
    write_books(archive, words)
    os.sync()
    parse = ["find", str(archive), "-name", "[0-9]*.xml", "-exec", "xmllint", "--noout", "{}", "+"]
    xmllint = seconds(partial(subprocess.run, parse, check=True))
    settings = {"state.dir": folder / "state", "server.admin_listen": f"127.0.0.1:{staff_port}"}
    started = time.perf_counter()
    with gateway([archive], settings, ready="/healthz") as ours:
        staff = Server(staff_port, ours.process)
        peak = await_index(ours, staff)
        took = time.perf_counter() - started
        row(
            "From a cold start to all text searchable, to xmllint",
            f"{took:.0f} s, {xmllint:.0f} s",
            took / xmllint,
            most=1.5,
        )
        row("Memory meanwhile, in MB", f"{memory(ours):.0f} MB with mapped files", peak, most=500)
        asked = queries(words)
        own = {
            kind: [latency(ours, f"/?in=text&q={quote(query)}", 1) for query in some] for kind, some in asked.items()
        }
        size = metric(staff, "text_index_bytes")
        row("The index's bytes for each page", f"{size / 1e6:.0f} MB", size / BOOKS / PAGES)
    shutil.rmtree(archive)
    database = fts5(folder / "fts5.sqlite", words)
    rival = {kind: [ranked_milliseconds(database, query) for query in some] for kind, some in asked.items()}
    for times in (own, rival):
        times["all of these"] = [each for some in times.values() for each in some]
    for kind in own:
        own_median, rival_median = statistics.median(own[kind]), statistics.median(rival[kind])
        figures = f"median {own_median:.0f}; FTS5 {rival_median:.0f}, {high(rival[kind]):.0f}"
        row(f"Results for {kind}, 95th percentile in ms", figures, high(own[kind]), most=min(100, high(rival[kind])))


def text(folder: Path) -> None:
    if shutil.disk_usage(folder).free < NEEDS_GB * 1e9:
        raise SystemExit(f"A million pages need {NEEDS_GB} GB free in {folder}. Set TMPDIR to another disk.")
    try:
        compare(folder / "text")
    finally:
        shutil.rmtree(folder / "text", ignore_errors=True)
