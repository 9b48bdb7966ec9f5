import io
import random
import re
import subprocess
from pathlib import Path

import pytest
from PIL import Image, ImageChops, ImageStat

from harness import ROOT, gateway

# Odd sides, so that levels round and the last tiles are narrow.
WIDTH, HEIGHT = 1203, 877
OPJ = "opj_compress -i a.tif -o {}"
FLAVOURS = {
    "tiled.jp2": "vips jp2ksave a.tif {} --tile-width 256 --tile-height 256 --Q 70 --subsample-mode off",
    "subsampled.jp2": "vips jp2ksave a.tif {} --tile-width 256 --tile-height 256 --Q 70 --subsample-mode on",
    "lossless.jp2": OPJ,
    "bare.j2k": OPJ + " -n 1",
    "archival.jp2": OPJ + " -p RPCL -c [256,256],[128,128] -t 512,512 -TP R -PLT -TLM -SOP -EPH -r 80,20,1",
    "layers.jp2": OPJ + " -I -p LRCP -r 100,30,8 -b 32,16 -M 1",
    "modes.jp2": OPJ + " -p RLCP -M 63 -r 20,1",
    "positions.jp2": OPJ + " -p PCRL -c [128,64] -t 333,301 -r 10,1",
    "small-tiles.jp2": OPJ + " -t 250,131 -n 4",
    "components.jp2": OPJ + " -p CPRL -c [64,64] -PLT -TP C",
    "grey.jp2": "opj_compress -i grey.tif -o {}",
    "deep.jp2": "opj_compress -i deep.tif -o {}",
    "pyramid.tif": "vips tiffsave a.tif {} --tile --pyramid --compression deflate",
    "subifd.tif": "vips tiffsave deep.tif {} --tile --pyramid --subifd --compression lzw --bigtiff",
    "jpeg.tif": "vips tiffsave a.tif {} --tile --tile-width 256 --tile-height 256 --pyramid --compression jpeg --Q 95",
    "strips.tif": "vips tiffsave a.tif {} --compression lzw",
    "plain.tif": "vips tiffsave a.tif {}",
    "p3.tif": "vips icc_transform a.tif p3.v p3 --input-profile srgb && vips tiffsave p3.v {} --tile --pyramid",
    "scaled.jpg": "vips jpegsave a.tif {} --Q 95",
    **{
        f"turned-{way}.tif": f"vips tiffsave a.tif {{0}} --tile --pyramid && tiffset -s 274 {way} {{0}}"
        for way in range(2, 9)
    },
}
# Decoders may round, convert and stretch colours differently. All other flavours must agree in every sample.
INEXACT = {"jpeg.tif", "scaled.jpg", "p3.tif", "subsampled.jp2"}
# The mean difference between two ways of scaling. A tile that is turned, shifted or of another level differs far more.
BETWEEN_FILTERS = 6


def shell(command, folder):
    subprocess.run(command, shell=True, cwd=folder, check=True, capture_output=True)


def shelve(folder, name):
    """Makes a file in `folder` the one page of a work, and gives the work's ID."""
    work = name.replace(".", "-")
    (folder / "archive" / work).mkdir(parents=True)
    (folder / "archive" / work / name).hardlink_to(folder / name)
    (folder / "archive" / work / "mets.xml").write_text(
        f"<mets OBJID='{work}'><dmdSec ID='d'><mdWrap><xmlData><mods><accessCondition>Free</accessCondition></mods>"
        f"</xmlData></mdWrap></dmdSec><fileSec><fileGrp><file ID='f'><FLocat href='{name}'/></file></fileGrp></fileSec>"
        "<structMap TYPE='PHYSICAL'><div><div TYPE='page'><fptr FILEID='f'/></div></div></structMap></mets>"
    )
    return work


def draw(folder, width, height):
    sample = Image.open(ROOT / "samples/net-literature/BSZ999000001.bag/data/1-startseite.tif")
    grain = Image.frombytes("L", (width, height), random.Random(1).randbytes(width * height)).convert("RGB")
    Image.blend(sample.convert("RGB").resize((width, height)), grain, 0.1).save(folder / "a.tif")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("masters")
    draw(folder, WIDTH, HEIGHT)
    shell("vips colourspace a.tif grey.tif b-w && vips colourspace a.tif deep.tif rgb16", folder)
    for name, command in FLAVOURS.items():
        shell(command.format(name), folder)
        shelve(folder, name)
    return folder


@pytest.fixture(scope="module")
def server(folder):
    with gateway([folder / "archive"]) as server:
        yield server


def fetch(server, name, region, size):
    route = f"/iiif/{name.replace('.', '-')}/1/{region}/{size}/0/default.png"
    return Image.open(io.BytesIO(server.read(route))).convert("RGB")


def by_libvips(folder, name):
    colours = "icc_transform b.v b.png srgb --embedded" if name == "p3.tif" else "colourspace b.v b.png srgb"
    shell(f"vips autorot {name} b.v && vips {colours}", folder)
    return Image.open(folder / "b.png").convert("RGB")


def by_openjpeg(folder, name, factor):
    shell(f"opj_decompress -i {name} -r {factor.bit_length() - 1} -o b.tif", folder)
    return by_libvips(folder, "b.tif")


def mosaic(server, name, full, factor):
    """From the tiles that a viewer asks for."""
    whole, step = Image.new("RGB", [-(-side // factor) for side in full]), 200 * factor
    for top in range(0, full[1], step):
        for left in range(0, full[0], step):
            width, height = min(step, full[0] - left), min(step, full[1] - top)
            tile = fetch(
                server, name, f"{left},{top},{width},{height}", f"{-(-width // factor)},{-(-height // factor)}"
            )
            whole.paste(tile, (left // factor, top // factor))
    return whole


def difference(one, other):
    """The mean and the greatest."""
    statistics = ImageStat.Stat(ImageChops.difference(one, other))
    return max(statistics.mean), max(high for _, high in statistics.extrema)


@pytest.mark.parametrize("name", FLAVOURS)
def test_tiles_have_the_pixels_that_libvips_finds(server, folder, name):
    # libvips cannot read back what it has subsampled with odd sides, nor the levels of odd tiles.
    expected = by_openjpeg(folder, name, 1) if name == "subsampled.jp2" else by_libvips(folder, name)
    mean, greatest = difference(mosaic(server, name, expected.size, 1), expected)
    assert mean < 1.5 if name in INEXACT else greatest == 0
    for factor in (2, 4, 8):
        found = mosaic(server, name, expected.size, factor)
        if name.endswith(".jp2") and name not in INEXACT:
            assert difference(found, by_openjpeg(folder, name, factor))[1] == 0, factor
        else:
            assert difference(found, expected.reduce(factor))[0] < BETWEEN_FILTERS, factor
    thumbnail = fetch(server, name, "full", "100,100")
    assert difference(thumbnail, expected.resize((100, 100)))[0] < BETWEEN_FILTERS


@pytest.mark.parametrize("name", ["tiled.jp2", "subsampled.jp2", "small-tiles.jp2"])
def test_a_large_region_that_is_decoded_in_bands_has_the_pixels_of_the_whole(server, folder, name):
    expected = by_openjpeg(folder, name, 1)
    for left, top in [(0, 0), (6, 30)]:
        found = fetch(server, name, f"{left},{top},{WIDTH},{HEIGHT}", "max")
        mean, greatest = difference(found, expected.crop((left, top, WIDTH, HEIGHT)))
        assert mean < 1.5 if name in INEXACT else greatest == 0


@pytest.mark.parametrize("name", ["lossless.jp2", "archival.jp2", "layers.jp2", "pyramid.tif"])
def test_scaled_tiles_have_no_seams(server, name):
    whole = fetch(server, name, "0,0,1200,600", "400,200")
    for left in range(0, 400, 100):
        part = fetch(server, name, f"{left * 3},300,300,300", "100,100")
        assert difference(part, whole.crop((left, 100, left + 100, 200)))[1] <= 1


def bytes_read(server):
    return int(re.findall(r"rchar: (\d+)", Path(f"/proc/{server.process.pid}/io").read_text())[0])


@pytest.mark.parametrize("name", ["lossless.jp2", "archival.jp2", "pyramid.tif"])
def test_a_tile_or_thumbnail_reads_little_of_its_master_and_leaves_no_second_pyramid(tmp_path, name):
    draw(tmp_path, 4000, 3000)
    shell(FLAVOURS[name].format(name), tmp_path)
    work, size = shelve(tmp_path, name), (tmp_path / name).stat().st_size
    with gateway([tmp_path / "archive"], {"state.dir": tmp_path / "state"}) as server:
        for route in [f"/works/{work}/pages/1/thumb.jpg", f"/iiif/{work}/1/2048,1024,256,256/max/0/default.jpg"]:
            before = bytes_read(server)
            server.read(route)
            # The count includes the decoder's process, and the pixels that come back from it.
            assert bytes_read(server) - before < size / 5, route
    assert sum(file.stat().st_size for file in (tmp_path / "state/cache").glob("*/*")) < 100_000


def test_damaged_masters_cost_only_their_own_image(folder, tmp_path):
    chance, works = random.Random(1), []
    for number in range(90):
        name = ["archival.jp2", "layers.jp2", "subifd.tif"][number % 3]
        content = bytearray((folder / name).read_bytes())
        for _ in range(chance.randint(1, 4)):
            # Headers stand at the start of a JPEG 2000 file, and at the end of this TIFF.
            place = int(len(content) ** chance.random()) - 1
            content[-1 - place if name.endswith("tif") else place] = chance.choice([0, 1, 0x7F, 0xFF])
        (tmp_path / f"{number}{name}").write_bytes(content)
        works.append(shelve(tmp_path, f"{number}{name}"))
    with gateway([tmp_path / "archive"]) as server:
        for work in works:
            for image in ("thumb", "default"):
                assert server.read(f"/works/{work}/pages/1/{image}.jpg").startswith(b"\xff\xd8")
