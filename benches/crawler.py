"""A crawler on 2,000 loopback addresses. It does not say that it is a robot, and heeds no Retry-After.

It takes a port and a number of seconds, and at the end prints how its requests ended, as JSON.
"""

import asyncio
import json
import os
import random
import resource
import sys
from collections import Counter

from archives import words

ADDRESSES = 2000
PAGES = 300
HEADERS = "Host: gateway\r\nUser-Agent: Mozilla/5.0 (X11; Linux x86_64)\r\nAccept: */*\r\nConnection: close\r\n"


def any_route(chance: random.Random) -> str:
    page = chance.randint(1, PAGES)
    region = f"{512 * chance.randrange(10)},{512 * chance.randrange(7)},512,512"
    pdf = f"/works/crawled/work.pdf?pages={page}-"
    tile = f"/iiif/crawled/{page}/{region}/512,512/0/default.jpg"
    search = f"/?q={words(chance, 1).encode('ascii', 'ignore').decode()[:5]}"
    of_silent_source = f"/works/far/pages/{chance.randint(1, 10)}/default.jpg"
    return chance.choices([pdf, tile, search, of_silent_source], weights=[3, 3, 3, 1])[0]


async def outcome_of(port: int, address: str, route: str) -> str:
    reader, writer = await asyncio.open_connection("127.0.0.1", port, local_addr=(address, 0))
    try:
        writer.write(f"GET {route} HTTP/1.1\r\n{HEADERS}\r\n".encode())
        head = await reader.readuntil(b"\r\n\r\n")
        while await reader.read(1 << 16):
            pass
    finally:
        writer.close()
    status = int(head[9:12])
    if status == 200:
        return "served"
    if status in (429, 503) and b"retry-after" in head:
        return "deferred"
    return "wrong"


async def crawl_from(port: int, number: int, outcomes: Counter[str]) -> None:
    chance = random.Random(number)
    address = f"127.1.{number // 250}.{number % 250 + 1}"
    while True:
        await asyncio.sleep(chance.uniform(0, 8))
        try:
            outcomes[await outcome_of(port, address, any_route(chance))] += 1
        except (OSError, asyncio.IncompleteReadError):
            outcomes["wrong"] += 1


async def crawl(port: int, seconds: float) -> Counter[str]:
    outcomes = Counter[str]()
    clients = [asyncio.create_task(crawl_from(port, number, outcomes)) for number in range(ADDRESSES)]
    await asyncio.wait(clients, timeout=seconds)
    return outcomes


if __name__ == "__main__":
    # A real crawler has processors of its own.
    os.nice(10)
    _, most_descriptors = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_descriptors, most_descriptors))
    print(json.dumps(asyncio.run(crawl(int(sys.argv[1]), float(sys.argv[2])))))
