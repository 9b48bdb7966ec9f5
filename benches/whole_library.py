"""The parts of the benchmark for a whole library: thick books, and a million works."""

import os
import random
import re
import resource
import shutil
import subprocess
import time
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import archives
from harness import Server, free_port, gateway
from measure import GET, interleaved, latency, memory, pages, processor_seconds, rate, row, sync

BOOKS = 2000
RESCANS = 20
MILLION_NEEDS_GB = 15
CACHE_MB = 256


def restart_seconds(sources: Sequence[Path], settings: Mapping[str, object]) -> float:
    """From the start of the process to the first OAI-PMH answer."""
    started = time.perf_counter()
    with gateway(sources, settings, ready="/oai?verb=Identify"):
        return time.perf_counter() - started


def find_seconds(archive: Path) -> float:
    """The processor time of `find -ls`."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(["find", archive, "-ls"], check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def await_rescans(staff: Server, count: int) -> None:
    """Rescans must be a second apart or more, since they are told apart by the second in which they ended."""
    ends: set[str] = set()
    while len(ends) <= count:
        ends.update(re.findall(r"(?m)^metsgate_last_sync_timestamp_seconds (.*)", staff.read("/metrics").decode()))
        time.sleep(0.5)


def library(folder: Path) -> None:
    archive, state, staff_port = folder / "library", folder / "library-state", free_port()
    archives.library_books(archive, BOOKS)
    os.sync()
    first = sync([archive], state, afresh=True)
    row(f"First sync of {BOOKS:,} books with 600 files, in s", "", first)
    catalogue = sum(path.stat().st_size for path in state.glob("catalogue.sqlite*")) / 1e6
    mets = sum(path.stat().st_size for path in archive.glob("*/*/mets.xml")) / 1e6
    row("Their catalogue, to their METS", f"{catalogue:.0f} MB, {mets:.0f} MB", catalogue / mets, most=1)
    # Each rescan compares as many books in full as one does with the default settings.
    pace = {"archive.rescan_seconds": 1, "archive.verify_seconds": 86_400 // 60, "search.text": "false"}
    with gateway([archive], {"state.dir": state, "server.admin_listen": f"127.0.0.1:{staff_port}", **pace}) as ours:
        staff = Server(staff_port, ours.process)
        await_rescans(staff, 2)

        def rescan_seconds() -> float:
            before = processor_seconds(ours.process.pid)
            await_rescans(staff, RESCANS)
            return (processor_seconds(ours.process.pid) - before) / RESCANS

        own, find = interleaved(rescan_seconds, partial(find_seconds, archive), rounds=3)
    row("Their idle rescan, to find -ls, in processor time", f"{own:.3f} s, {find:.2f} s", own / find, most=0.05)
    shutil.rmtree(archive)
    shutil.rmtree(state)


def million(folder: Path) -> None:
    if shutil.disk_usage(folder).free < MILLION_NEEDS_GB * 1e9:
        raise SystemExit(f"A million works need {MILLION_NEEDS_GB} GB free in {folder}. Set TMPDIR to another disk.")
    own = folder / "million"
    try:
        archives.loose_works(own / "tenth", range(100_000))
        archives.loose_works(own / "all", range(1_000_000))
        os.sync()
        compare_million(own)
    finally:
        shutil.rmtree(own, ignore_errors=True)


def compare_million(folder: Path) -> None:
    def settings(name: str) -> dict[str, object]:
        return {"state.dir": folder / f"{name}-state", "server.base_url": "http://127.0.0.1:8080"}

    tenth, whole = (sync([folder / name], folder / f"{name}-state", afresh=True) for name in ("tenth", "all"))
    row("First sync, a million to 100,000", f"{whole:.0f} s, {tenth:.1f} s", whole / tenth, most=12)
    restart = restart_seconds([folder / "all"], settings("all"))
    row("Restart with a million, to its first sync", f"{restart:.1f} s, {whole:.0f} s", restart / whole, most=0.02)
    rarely = {"archive.rescan_seconds": 3600}
    with (
        gateway([folder / "all"], settings("all") | rarely) as many,
        gateway([folder / "tenth"], settings("tenth") | rarely) as few,
    ):
        last = {}
        for server in (many, few):
            last[server.port] = [route for route, _ in pages(server)][-1]
        large, base = interleaved(*(partial(latency, server, last[server.port], 200) for server in (many, few)))
        row("Last list page, a million to 100,000", f"{large:.2f} ms, {base:.2f} ms", large / base, most=1.5)
        asked = [
            [GET + archives.work_id(number) for number in random.Random(1).sample(range(count), 10_000)]
            for count in (1_000_000, 100_000)
        ]
        large, base = interleaved(partial(rate, many, asked[0]), partial(rate, few, asked[1]))
        row("GetRecord's time, a million to 100,000", f"{large:,.0f}/s, {base:,.0f}/s", base / large, most=1.5)
        peak = memory(many)
        row("Peak memory at a million beyond the cache, in MB", f"{peak:.0f} MB", peak - CACHE_MB, most=1000)
