"""Counts the gateway's instructions under Valgrind, to show that its work grows no faster than the job."""

import os
import re
import shutil

from harness import BINARY, ROOT, environment, free_port, running

ROUTES = [
    "/works/book",
    "/works/book/mets.xml",
    "/works/book/read",
    "/works/book/marc.xml",
    "/iiif/book/manifest.json",
]


def write_book(folder, chapters):
    """Each chapter has one page. All but the first lie behind a wall, and no two walls fall in the same year."""
    folder.mkdir(parents=True)
    descriptions = files = sections = pages = links = ""
    for n in range(chapters):
        rule = f"Moving Wall released from {2200 + n}-01-01" if n else "Free"
        condition = f"<accessCondition type='restriction on access'>{rule}</accessCondition>"
        descriptions += f"<dmdSec ID='d{n}'><mdWrap><xmlData><mods>{condition}</mods></xmlData></mdWrap></dmdSec>"
        files += f"<file ID='f{n}'><FLocat href='{n}.png'/></file>"
        sections += f"<div ID='c{n}' TYPE='chapter' LABEL='Chapter {n}' DMDID='d{n}'/>"
        pages += f"<div ID='p{n}' TYPE='page'><fptr FILEID='f{n}'/></div>"
        links += f"<smLink from='c{n}' to='p{n}'/>"
        shutil.copy(ROOT / "tests/fixtures/images/rgb.png", folder / f"{n}.png")
    own = "<titleInfo><title>Book</title></titleInfo><accessCondition>Free</accessCondition>"
    (folder / "mets.xml").write_text(
        f"<mets OBJID='book'><dmdSec ID='d'><mdWrap><xmlData><mods>{own}</mods></xmlData></mdWrap></dmdSec>"
        f"{descriptions}<fileSec><fileGrp>{files}</fileGrp></fileSec>"
        f"<structMap TYPE='LOGICAL'><div TYPE='monograph' DMDID='d'>{sections}</div></structMap>"
        f"<structMap TYPE='PHYSICAL'><div>{pages}</div></structMap><structLink>{links}</structLink></mets>"
    )


def instructions(folder, chapters):
    """What a server takes to read such a book, publish it, and answer ROUTES."""
    write_book(folder / "archive/book", chapters)
    port = free_port()
    settings = {
        "server.listen": f"127.0.0.1:{port}",
        "state.dir": folder / "state",
        "access.parts": "separate",
        "search.text": "false",
    }
    counts = folder / "counts"
    valgrind = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={counts}"]
    serve = [BINARY, "serve", "--config", os.devnull, f"--archive={folder / 'archive'}"]
    with running(valgrind + serve, port, "/works/book", environment(settings)) as server:
        for route in ROUTES:
            server.read(route)
        assert server.get(f"/works/book/pages/{chapters}/default.jpg")[0] == 403
    return int(re.search(r"^summary: (\d+)", counts.read_text(), re.MULTILINE)[1])


def test_each_further_closed_section_costs_as_much_as_the_one_before(tmp_path):
    few, some, many = (instructions(tmp_path / str(chapters), chapters) for chapters in (2, 500, 4000))
    each_of_some = (some - few) / 498
    each_of_many = (many - few) / 3998
    # If all of the work grew by the square, this would be 8.
    assert each_of_many / each_of_some < 1.3
