"""Ways to take a figure, and to print it beside its target."""

import os
import re
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from harness import BINARY, Server, environment

ROUNDS = 5
LOAD_SECONDS = 2
GET = "/oai?verb=GetRecord&metadataPrefix=mets&identifier=oai:archive.example.org:"
LIST = "/oai?verb=ListRecords&metadataPrefix=mets"


def shell(command: str, folder: Path) -> None:
    subprocess.run(command, shell=True, cwd=folder, check=True, stdout=subprocess.DEVNULL)


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def interleaved(*takers: Callable[[], float], rounds: int = ROUNDS) -> list[float]:
    """The median of each, taken in turns so that all meet the same noise."""
    results = [[take() for take in takers] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*results, strict=True)]


def paired_shares(part: Callable[[], float], whole: Callable[[], float], pairs: int) -> list[float]:
    """One figure as a share of the other, pair by pair, because a machine's speed drifts. Each goes first in turn."""
    shares = []
    for pair in range(pairs):
        if pair % 2 == 0:
            of_part = part()
            of_whole = whole()
        else:
            of_whole = whole()
            of_part = part()
        shares.append(of_part / of_whole)
    return shares


def rate(
    server: Server,
    routes: Sequence[str],
    connections: int = 32,
    headers: Mapping[str, str] | None = None,
    duration: int = LOAD_SECONDS,
) -> float:
    """Requests a second by wrk, over routes chosen at random."""
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        listed = ",".join(f'"{route}"' for route in routes)
        script.write(
            f"local all = {{{listed}}}\n"
            "init = function() for i, route in ipairs(all) do all[i] = wrk.format('GET', route) end end\n"
            "request = function() return all[math.random(#all)] end"
        )
        script.flush()
        command = ["wrk", "-t1", f"-c{connections}", f"-d{duration}s", "-s", script.name, server.url]
        command += [f"--header={name}: {value}" for name, value in (headers or {}).items()]
        report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in report:
        raise RuntimeError(report)
    return float(re.findall(r"Requests/sec:\s*([\d.]+)", report)[0])


def pages(server: Server, first: str = LIST) -> Iterator[tuple[str, bytes]]:
    """The route and bytes of each page of a list, on one connection."""
    connection, route = server.connect(), first
    while route:
        connection.request("GET", route)
        answer = connection.getresponse()
        body = answer.read()
        if answer.status != 200 or b"<error" in body[:2000]:
            raise RuntimeError(f"{route} answers {answer.status}: {body[:500]!r}")
        yield route, body
        token = re.search(rb"<resumptionToken[^>]*>([^<\s]+)<", body[-2000:])
        route = f"/oai?verb=ListRecords&resumptionToken={quote(token[1])}" if token else ""
    connection.close()


def fetch_all(server: Server, routes: Sequence[str]) -> None:
    connection = server.connect()
    for route in routes:
        connection.request("GET", route)
        answer = connection.getresponse()
        if not answer.read() or answer.status != 200:
            raise RuntimeError(f"{route} answers {answer.status}")
    connection.close()


def latency(server: Server, route: str, times: int = 20) -> float:
    """In milliseconds."""
    return seconds(lambda: fetch_all(server, [route] * times)) / times * 1000


def memory(server: Server, field: str = "VmHWM") -> float:
    """In MB; by default the peak."""
    return int(re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[0]) / 1024


def processor_seconds(pid: int) -> float:
    """Of a process and its children, living or ended."""
    pids = [str(pid), *Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]
    # Fields 14 to 17 of proc_pid_stat(5).
    ticks = [Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split()[11:15] for each in pids]
    return sum(int(field) for fields in ticks for field in fields) / os.sysconf("SC_CLK_TCK")


def await_idleness(server: Server) -> None:
    """Work that the gateway does after an answer must not slow the rival whose turn is next."""
    spent = -1.0
    while (now := processor_seconds(server.process.pid)) != spent:
        spent = now
        time.sleep(0.1)


def row(work: str, figures: str, value: float, least: float | None = None, most: float | None = None) -> None:
    target = f"at least {least:g}" if least is not None else f"at most {most:g}" if most is not None else ""
    is_missed = (least is not None and value < least) or (most is not None and value > most)
    print(f"| {work} | {figures} | {value:.2f} | {target}{', **missed**' if is_missed else ''} |", flush=True)


# The rows in which the gateway answered wrongly. A missed target of speed is only reported, but these fail the run.
wrong_rows: list[str] = []


def row_of_wrong_answers(work: str, figures: str, count: int) -> None:
    row(work, figures, count, most=0)
    if count > 0:
        wrong_rows.append(work)


def forget_cached(folders: Sequence[Path]) -> None:
    """Drops the files below these folders from the page cache."""
    os.sync()
    for folder in folders:
        for path in filter(Path.is_file, folder.rglob("*")):
            with path.open("rb") as file:
                os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def cold_sync(sources: list[Path], state: Path) -> float:
    forget_cached(sources)
    return sync(sources, state, afresh=True)


def sync(sources: list[Path], state: Path, afresh: bool, binary: str = BINARY) -> float:
    if afresh:
        shutil.rmtree(state, ignore_errors=True)
    command = [binary, "sync", "--config", os.devnull, *(f"--archive={source}" for source in sources)]
    env = environment({"state.dir": state})
    return seconds(lambda: subprocess.run(command, env=env, check=True, stdout=subprocess.DEVNULL))
