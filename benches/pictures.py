"""The parts of the benchmark for images and PDFs, beside libvips, IIPImage, nginx and img2pdf."""

import os
import random
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

import archives
import servers
from harness import ROOT, Server, gateway
from measure import ROUNDS, await_idleness, fetch_all, interleaved, memory, rate, row, seconds, shell

WIDTH, HEIGHT = 5472, 3648
PYRAMID = "vips tiffsave plain.tif {} --tile --tile-width 256 --tile-height 256 --pyramid --compression"
# A file's name, what it is called, and how it is made.
MASTERS = {
    "tiled.jp2": ("tiled JPEG 2000", "vips jp2ksave plain.tif {} --Q 48 --subsample-mode off"),
    "lossless.jp2": ("untiled lossless JPEG 2000", "opj_compress -threads ALL_CPUS -i plain.tif -o {}"),
    "pyramid.tif": ("pyramid TIFF with JPEG tiles", f"{PYRAMID} jpeg --Q 90"),
    "deflate.tif": ("pyramid TIFF with Deflate tiles", f"{PYRAMID} deflate"),
    "plain.tif": ("uncompressed TIFF", ""),
    "lzw.tif": ("LZW TIFF", "vips tiffsave plain.tif {} --compression lzw"),
    "photo.jpg": ("JPEG", "vips jpegsave plain.tif {} --Q 92"),
}
# Each has the route of page `n` of a work, and the command that makes the same of a file.
IMAGES = {
    "Thumbnail": ("/works/{work}/pages/{n}/thumb.jpg", "vipsthumbnail {} -s 150 -o 'out.jpg[Q=88]'"),
    "Tile": (
        "/iiif/{work}/{n}/2560,1536,512,512/512,512/0/default.jpg",
        "vips crop {} 'out.jpg[Q=88]' 2560 1536 512 512",
    ),
    "Page": ("/works/{work}/pages/{n}/default.jpg", "vipsthumbnail {} -s 1600 -o 'out.jpg[Q=88]'"),
}
# How many times as long as libvips the first request may take.
TARGETS = {"Thumbnail": 1, "Tile": 1, "Page": 0.6}


@cache
def master(folder: Path, name: str) -> Path:
    """20 megapixels with grain, as from a scanner."""
    sample = ROOT / "samples/net-literature/BSZ999000001.bag/data/1-startseite.tif"
    if name == "plain.tif":
        shell(f"vips thumbnail {sample} a.v {WIDTH} --height {HEIGHT} --size force", folder)
        shell(f"vips gaussnoise n.v {WIDTH} {HEIGHT} --mean 0 --sigma 4 && vips add a.v n.v b.v", folder)
        shell("vips cast b.v plain.tif uchar && rm a.v b.v n.v", folder)
    else:
        master(folder, "plain.tif")
        shell(MASTERS[name][1].format(name), folder)
    return folder / name


def scans(folder: Path, name: str, source: Path, count: int) -> Path:
    names = [f"{number}{source.suffix}" for number in range(count)]
    archives.book(folder / name, names)
    for file in names:
        os.link(source, folder / name / file)
    return folder / name


def first_requests(folder: Path, name: str) -> None:
    """Each request is the first for its master."""
    book = scans(folder, f"first-{name.replace('.', '-')}", master(folder, name), len(IMAGES) * ROUNDS)
    numbers = iter(range(1, len(IMAGES) * ROUNDS + 1))
    with gateway([book]) as ours:

        def ask(route: str) -> float:
            took = seconds(partial(ours.read, route.format(work=book.name, n=next(numbers))))
            await_idleness(ours)
            return took

        for image, (route, command) in IMAGES.items():
            own, vips = interleaved(partial(ask, route), partial(seconds, partial(shell, command.format(name), folder)))
            figures = f"{own * 1000:.0f} ms, {vips * 1000:.0f} ms"
            row(f"{image} from {MASTERS[name][0]}, to libvips", figures, own / vips, most=TARGETS[image])


def tile_rate(server: Server, routes: list[str]) -> float:
    """Asks for each once, on eight connections."""
    with ThreadPoolExecutor(8) as pool:
        return len(routes) / seconds(
            lambda: list(pool.map(partial(fetch_all, server), (routes[at::8] for at in range(8))))
        )


def random_tiles(folder: Path, name: str) -> None:
    count, work = 40, f"tiles-{name.replace('.', '-')}"
    book = scans(folder, work, master(folder, name), count)
    tiles = [
        (number, f"{left},{top},{256 * factor},{256 * factor}/256,256/0/default.jpg")
        for number in range(count)
        for factor in (1, 2, 4)
        for left in range(0, WIDTH - 256 * factor, 256 * factor)
        for top in range(0, HEIGHT - 256 * factor, 256 * factor)
    ]
    random.Random(1).shuffle(tiles)
    with gateway([book]) as ours, servers.iipimage(folder) as iip:

        def taker(server: Server, routes: list[str]) -> Callable[[], float]:
            rounds = (routes[at::ROUNDS] for at in range(ROUNDS))
            return lambda: tile_rate(server, next(rounds))

        own, rival = interleaved(
            taker(ours, [f"/iiif/{work}/{number + 1}/{tile}" for number, tile in tiles]),
            taker(iip, [f"/iip?IIIF={work}/{number}.tif/{tile}" for number, tile in tiles]),
        )
    row(f"Uncached tiles from {MASTERS[name][0]}, to IIPImage", f"{own:,.0f}/s, {rival:,.0f}/s", own / rival, least=1)


def masters(folder: Path) -> None:
    for name in MASTERS:
        first_requests(folder, name)
    for name in ("pyramid.tif", "deflate.tif"):
        random_tiles(folder, name)


def images(folder: Path) -> None:
    book = scans(folder, "cached", master(folder, "plain.tif"), 300)
    archives.book(folder / "large", ["large.warc"])
    (folder / "large/large.warc").write_bytes(os.urandom(100_000_000))
    restricted = scans(folder, "campus", master(folder, "plain.tif"), 300)
    mets = restricted / "mets.xml"
    mets.write_text(mets.read_text().replace(">Free<", ">Domain<"))
    sources = [book, restricted, folder / "large"]
    with gateway(sources, {"access.campus": "127.0.0.1"}) as ours, servers.nginx(folder) as nginx:
        for name, route, connections, least in [
            ("Cached page image", "/works/cached/pages/1/default.jpg", 32, 0.9),
            ("Cached tile", "/iiif/cached/1/2560,1536,512,512/512,512/0/default.jpg", 32, 0.9),
            ("Cached tile of a Domain work,", "/iiif/campus/1/2560,1536,512,512/512,512/0/default.jpg", 32, 0.9),
            ("Cached manifest, 300 pages,", "/iiif/cached/manifest.json", 32, 0.5),
            ("Large file", "/works/large/files/large.warc", 2, 0.7),
        ]:
            body = ours.read(route)
            (folder / "static/same").write_bytes(body)
            own, files = interleaved(
                partial(rate, ours, [route], connections), partial(rate, nginx, ["/same"], connections)
            )
            row(
                f"{name} of {len(body) // 1000:,} kB, to nginx",
                f"{own:,.0f}/s, {files:,.0f}/s",
                own / files,
                least=least,
            )


def pdf(folder: Path) -> None:
    """500 pages whose images are in the disk cache."""
    book, route, beginnings = scans(folder, "print", master(folder, "pyramid.tif"), 500), "/works/print/work.pdf", []
    (folder / "jpegs").mkdir()
    with gateway([book], {"state.memory_cache_mb": 16}) as ours:
        for number in range(1, 501):
            (folder / f"jpegs/{number:03}.jpg").write_bytes(ours.read(f"/works/print/pages/{number}/default.jpg"))

        def download() -> None:
            connection, started = ours.connect(), time.perf_counter()
            connection.request("GET", route)
            answer = connection.getresponse()
            with (folder / "own.pdf").open("wb") as file:
                file.write(answer.read(1))
                beginnings.append(time.perf_counter() - started)
                while piece := answer.read(1 << 20):
                    file.write(piece)

        before = memory(ours)
        own, rival = interleaved(
            partial(seconds, download), partial(seconds, partial(shell, "img2pdf -o rival.pdf jpegs/*", folder))
        )
        size = (folder / "own.pdf").stat().st_size / 1e6
        row(f"PDF of 500 pages and {size:.0f} MB, to img2pdf", f"{own:.2f} s, {rival:.2f} s", own / rival, most=1)
        row("Its first byte at the latest, in ms", "", max(beginnings) * 1000, most=1000)
        row("What it adds to the peak of memory, in MB", "", memory(ours) - before)
