"""Generates archives of invented works."""

import hashlib
import random
import re
import uuid
from datetime import date, timedelta
from pathlib import Path

from harness import ROOT

SAMPLE = ROOT / "samples/net-literature/BSZ999000003.bag"
IMAGE = (ROOT / "tests/fixtures/images/rgb.png").read_bytes()
SYLLABLES = [
    "ne",
    "bel",
    "tür",
    "wort",
    "fen",
    "ster",
    "zei",
    "le",
    "stra",
    "ße",
    "mond",
    "ka",
    "pi",
    "tel",
    "da",
    "ten",
]


def work_id(number: int) -> str:
    return f"BSZ{800_000_000 + number}"


def words(rng: random.Random, count: int) -> str:
    return " ".join("".join(rng.choices(SYLLABLES, k=rng.randint(2, 4))) for _ in range(count))


def write_bag(folder: Path, mets: str, payload: dict[str, bytes]) -> None:
    (folder / "data").mkdir(parents=True)
    manifest = ""
    for name, content in payload.items():
        (folder / "data" / name).write_bytes(content)
        manifest += f"{hashlib.sha256(content).hexdigest()}  data/{name}\n"
    (folder / "bagit.txt").write_text("BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n")
    (folder / "bag-info.txt").write_text(f"Payload-Oxum: {sum(map(len, payload.values()))}.{len(payload)}\n")
    (folder / "manifest-sha256.txt").write_text(manifest)
    (folder / "metadata.xml").write_text(mets, encoding="utf-8")


def net_works(archive: Path, numbers: range) -> None:
    """Bags with a sample's 21 kB of METS and PREMIS, texts of their own, and four small files. One in ten is Domain."""
    template = (SAMPLE / "metadata.xml").read_text(encoding="utf-8")
    template = re.sub(r"<premis:size>\d+", "<premis:size>1", template)
    payload = {"crawl.warc.gz": b"crawl", "1-strasse.png": IMAGE, "2-hof.png": IMAGE, "rundgang.mp4": b"film"}
    for name, content in payload.items():
        stated = hashlib.sha256((SAMPLE / "data" / name).read_bytes()).hexdigest()
        template = template.replace(stated, hashlib.sha256(content).hexdigest())
    for number in numbers:
        rng = random.Random(number)
        changes = {
            "Straße der Fußnoten": words(rng, 3).title(),
            "Exempel, Edith": words(rng, 2).title().replace(" ", ", "),
            "Zwölf Häuser": words(rng, 60),
            "Ein erfundenes Beispielwerk.": f"Ein erfundenes Werk: {words(rng, 60)}.",
            ">2001<": f">{1995 + number % 25}<",
            "fussnoten.example": f"w{number}.example",
            ">Domain<": ">Domain<" if number % 10 == 9 else ">Free<",
        }
        mets = re.sub(r"(?<=<mets:metsDocumentID>_)[^<]*", str(uuid.UUID(int=rng.getrandbits(128))), template)
        for old, new in changes.items():
            mets = mets.replace(old, new)
        write_bag(archive / f"shelf-{number // 5000}" / f"{work_id(number)}.bag", mets, payload)


def book(folder: Path, names: list[str]) -> None:
    """A Free work with a page for each of these files in `folder`, and a chapter for every ten."""
    pages = range(len(names))
    files = "".join(f"<file ID='f{n}'><FLocat href='{names[n]}'/></file>\n" for n in pages)
    divs = "".join(f"<div ID='p{n}' TYPE='page' ORDER='{n}'><fptr FILEID='f{n}'/></div>\n" for n in pages)
    chapters = "".join(f"<div ID='c{n}' TYPE='chapter' LABEL='Chapter {n}'/>\n" for n in pages[::10])
    links = "".join(f"<smLink from='c{n - n % 10}' to='p{n}'/>\n" for n in pages)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "mets.xml").write_text(
        f"<mets OBJID='{folder.name}'><dmdSec ID='d'><mdWrap><xmlData><mods><titleInfo><title>Book</title></titleInfo>"
        "<language><languageTerm>ger</languageTerm></language><accessCondition>Free</accessCondition></mods>"
        f"</xmlData></mdWrap></dmdSec><fileSec><fileGrp>{files}</fileGrp></fileSec>"
        f"<structMap TYPE='LOGICAL'><div TYPE='monograph' DMDID='d'>{chapters}</div></structMap>"
        f"<structMap TYPE='PHYSICAL'><div>{divs}</div></structMap><structLink>{links}</structLink></mets>"
    )


def close_chapters(folder: Path) -> None:
    """Gives each chapter of a `book` a moving wall with a day of its own."""
    mets = (folder / "mets.xml").read_text()
    walls = ""
    for number in re.findall(r"<div ID='c(\d+)'", mets):
        day = date(2200, 1, 1) + timedelta(int(number))
        rule = f"<accessCondition type='restriction on access'>Moving Wall released from {day}</accessCondition>"
        walls += f"<dmdSec ID='w{number}'><mdWrap><xmlData><mods>{rule}</mods></xmlData></mdWrap></dmdSec>"
    mets = re.sub(r"<div ID='c(\d+)'", r"\g<0> DMDID='w\1'", mets)
    (folder / "mets.xml").write_text(mets.replace("<fileSec>", f"{walls}<fileSec>"))


def description(rng: random.Random) -> str:
    return (
        f"<dmdSec ID='d'><mdWrap><xmlData><mods><titleInfo><title>{words(rng, 4).title()}</title></titleInfo>"
        f"<name type='personal'><displayForm>{words(rng, 2).title()}</displayForm></name>"
        f"<originInfo><dateIssued>{rng.randint(1600, 1950)}</dateIssued></originInfo>"
        "<language><languageTerm>ger</languageTerm></language><accessCondition>Free</accessCondition>"
        "</mods></xmlData></mdWrap></dmdSec>"
    )


def library_books(archive: Path, count: int, page_count: int = 300) -> None:
    """Folders with a terse METS file, and an image and an ALTO file for each page."""
    pages = range(1, page_count + 1)
    images = "".join(f"<file ID='i{n}' MIMETYPE='image/png'><FLocat href='images/{n:08}.png'/></file>\n" for n in pages)
    texts = "".join(f"<file ID='t{n}' MIMETYPE='text/xml'><FLocat href='alto/{n:08}.xml'/></file>\n" for n in pages)
    divs = "".join(
        f"<div ID='p{n}' TYPE='page' ORDER='{n}'><fptr FILEID='i{n}'/><fptr FILEID='t{n}'/></div>\n" for n in pages
    )
    links = "".join(f"<smLink from='c{n - (n - 1) % 10}' to='p{n}'/>\n" for n in pages)
    for number in range(count):
        rng, folder = random.Random(number), archive / f"shelf-{number // 500}" / f"book-{number}"
        for group, ending, content in [("images", "png", IMAGE), ("alto", "xml", b"<alto><Page/></alto>")]:
            (folder / group).mkdir(parents=True)
            for n in pages:
                (folder / group / f"{n:08}.{ending}").write_bytes(content)
        chapters = "".join(f"<div ID='c{n}' TYPE='chapter' LABEL='{words(rng, 3)}'/>\n" for n in pages[::10])
        (folder / "mets.xml").write_text(
            f"<mets OBJID='{folder.name}'>{description(rng)}"
            f"<fileSec><fileGrp USE='DEFAULT'>{images}</fileGrp><fileGrp USE='FULLTEXT'>{texts}</fileGrp></fileSec>"
            f"<structMap TYPE='LOGICAL'><div TYPE='monograph' DMDID='d'>{chapters}</div></structMap>"
            f"<structMap TYPE='PHYSICAL'><div>{divs}</div></structMap><structLink>{links}</structLink></mets>",
            encoding="utf-8",
        )


def loose_works(archive: Path, numbers: range) -> None:
    """METS files that are a description and nothing else, 5,000 to a folder."""
    for number in numbers:
        shelf = archive / f"shelf-{number // 5000}"
        if number % 5000 == 0:
            shelf.mkdir(parents=True)
        (shelf / f"work-{number}.xml").write_text(
            f"<mets OBJID='{work_id(number)}'>{description(random.Random(number))}"
            "<structMap TYPE='LOGICAL'><div TYPE='monograph' DMDID='d'/></structMap></mets>",
            encoding="utf-8",
        )


def newspaper(folder: Path, issues: int) -> str:
    """The work `paper`, and an issue for each day. Returns the ID of the last."""
    folder.mkdir(parents=True)
    described = description(random.Random(0))
    structure = "<structMap TYPE='LOGICAL'><div TYPE='newspaper' {}</div></structMap></mets>"
    (folder / "paper.xml").write_text(f"<mets OBJID='paper'>{described}" + structure.format("DMDID='d'>"), "utf-8")
    below = structure.format("><mptr href='https://library.example/paper.xml'/><div TYPE='issue' DMDID='d'/>")
    for number in range(issues):
        day = date(1880, 1, 1) + timedelta(number)
        dated = re.sub(r"<dateIssued>\d+", f"<dateIssued>{day}", described)
        (folder / f"paper-{day}.xml").write_text(f"<mets OBJID='paper-{day}'>{dated}{below}", "utf-8")
    return f"paper-{day}"
