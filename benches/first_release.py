"""The parts of the benchmark beside the first release, which had fewer formats, rules and indexes."""

import os
import resource
import statistics
from functools import partial
from pathlib import Path

import servers
from archives import work_id
from harness import BINARY, gateway
from measure import GET, ROUNDS, interleaved, rate, row, sync

FIRST_RELEASE = os.environ.get("FIRST_RELEASE", "")


def processor_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def compare_syncs(archive: Path, state: Path) -> None:
    elapsed: dict[str, list[float]] = {BINARY: [], FIRST_RELEASE: []}
    spent: dict[str, list[float]] = {BINARY: [], FIRST_RELEASE: []}
    for _ in range(ROUNDS):
        for binary in elapsed:
            before = processor_seconds_of_children()
            elapsed[binary].append(sync([archive], state, afresh=True, binary=binary))
            spent[binary].append(processor_seconds_of_children() - before)
    for name, figures in [("First sync", elapsed), ("Its processor time", spent)]:
        own, first = (statistics.median(each) for each in figures.values())
        row(f"{name}, to the first release", f"{own:.1f} s, {first:.1f} s", own / first, most=1)


def compare_on_postgres(archive: Path, works: int) -> None:
    records = [GET + work_id(number) for number in range(works)]
    searches = [f"/?q={work_id(number)}" for number in range(works)]
    with servers.postgres() as (own_url, _), servers.postgres() as (first_url, _):
        for name, cache_mb, routes in [("GetRecord, memory cache off", 0, records), ("Search", 256, searches)]:
            settings = {"archive.rescan_seconds": 3600, "state.memory_cache_mb": cache_mb}
            with (
                gateway([archive], {**settings, "state.database_url": own_url, "search.text": "false"}) as ours,
                gateway([archive], {**settings, "state.database_url": first_url}, binary=FIRST_RELEASE) as rival,
            ):
                own, first = interleaved(partial(rate, ours, routes), partial(rate, rival, routes))
            row(f"PostgreSQL: {name}, to the first release", f"{own:,.0f}/s, {first:,.0f}/s", own / first, least=1)
