"""Holds the gateway's verdicts for the DDB and Europeana against the outside judge's.

The first argument is the folder with the judge and its corpora. A second says how many works to invent.
"""

import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import BINARY, ROOT, environment, gateway

SHARED = Path(sys.argv[1]).resolve()
INVENTED_WORKS = int(sys.argv[2]) if len(sys.argv) > 2 else 150
SETTINGS = {"access.missing": "free", "access.parts": "separate", "server.base_url": "https://archive.example.org"}
LICENCES = [
    "https://creativecommons.org/licenses/by-sa/4.0/",
    "https://creativecommons.org/licenses/by/3.0/de/",
    "https://creativecommons.org/licenses/by/3.0/at/",
    "https://creativecommons.org/licenses/by-nc/2.0/",
    "https://creativecommons.org/publicdomain/mark/1.0/",
    "http://rightsstatements.org/vocab/InC-EDU/1.0/",
    "http://rightsstatements.org/vocab/NKC/1.0/",
]


class Inventor:
    """Writes a METS in which each fact is usually right, and now and then absent or wrong."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def usually(self, usual: str, *others: str) -> str:
        return usual if self.random.random() < 0.85 else self.random.choice(others)

    def element(self, template: str, usual: str, *others: str) -> str:
        value = self.usually(usual, *others)
        return template.format(value) if value else ""

    def common_facts(self) -> str:
        role = "<name><namePart>Muster, Ada</namePart><role><roleTerm type='code'>{}</roleTerm></role></name>"
        return (
            self.element("<titleInfo><title>{}</title></titleInfo>", "Invented work", "")
            + self.element("<language><languageTerm>{}</languageTerm></language>", "ger", "", "", "gsw", "xyz")
            + self.element("<typeOfResource>{}</typeOfResource>", "text", "", "still image", "sound recording")
            + self.element(role, "aut", "", "clb", "len", "wac")
        )

    def host(self) -> str:
        zdb = "<identifier type='zdb'>{}</identifier>"
        record = "<recordInfo><recordIdentifier source='here'>{}</recordIdentifier></recordInfo>"
        facts = self.element("<titleInfo><title>{}</title></titleInfo>", "Invented whole", "")
        facts += self.element(zdb, "1234567-8", "", "12345X", "none") + self.element(zdb, "", "7654321-0")
        facts += self.random.choice(["", record.format("absent")])
        return self.usually(f"<relatedItem type='host'>{facts}</relatedItem>", "")

    def description(self) -> str:
        day = self.usually("1868-06-21", "21.06.1868", "1868", "1868-02-30", "1468-06-21", "2168-06-21")
        date = self.element("<originInfo><{0}>" + day + "</{0}></originInfo>", "dateIssued", "dateCreated", "")
        number = self.element("<part><detail type='{}'><number>3</number></detail></part>", "issue", "volume", "no", "")
        licence = self.element("<accessCondition type='use and reproduction'>{}</accessCondition>", "", *LICENCES)
        rule = self.element("<accessCondition type='restriction on access'>{}</accessCondition>", "Free", "Domain")
        return self.common_facts() + self.host() + date + number + licence + rule

    def above(self, kind: str, inner: str) -> str:
        address = self.usually("../whole/mets.xml", "https://library.example/x.xml", "http://192.0.2.1/x.xml", "")
        pointer = f"<mptr href='{address}'/>" if address else ""
        return f"<div TYPE='{kind}'>{pointer}{inner}</div>"

    def structure(self) -> str:
        section = self.element("<div ID='s' TYPE='{}' DMDID='s'/>", "article", "", "illustration", "ephemera")
        section += self.usually("", "<div LABEL='Without pages'/>")
        issue = f"<div TYPE='{self.usually('issue', 'additional')}' DMDID='d'>{section}</div>"
        volume = f"<div TYPE='volume' DMDID='d'>{section}</div>"
        day = f"<div TYPE='month'><div TYPE='day' ORDERLABEL='1868-06-21'>{issue}</div></div>"
        shapes = [
            volume,
            issue,
            self.above("multivolume_work", volume),
            self.above("periodical", issue),
            self.above("periodical", self.above("multivolume_work", volume)),
            self.above("newspaper", issue),
            self.above("newspaper", self.above("year", day)),
            self.above("year", day),
        ]
        return self.random.choice(shapes)

    def mets(self, name: str) -> str:
        closed = self.element("<accessCondition type='restriction on access'>{}</accessCondition>", "", "Domain")
        descriptions = {"d": self.description(), "s": self.common_facts() + closed}
        structure = self.structure()
        text = f"<mets OBJID='{name}'>"
        for key, facts in descriptions.items():
            if f"DMDID='{key}'" in structure:
                text += f"<dmdSec ID='{key}'><mdWrap><xmlData><mods>{facts}</mods></xmlData></mdWrap></dmdSec>"
        files = pages = ""
        has_urns = self.random.random() < 0.5
        for page in (1, 2):
            urn = self.usually(f"urn:nbn:de:0000-{name}-{page}", "") if has_urns else ""
            files += f"<file ID='f{page}'><FLocat href='{page}.png'/></file>"
            pages += f"<div ID='p{page}' TYPE='page' CONTENTIDS='{urn}'><fptr FILEID='f{page}'/></div>"
        text += f"<fileSec><fileGrp>{files}</fileGrp></fileSec><structMap TYPE='LOGICAL'>{structure}</structMap>"
        text += f"<structMap TYPE='PHYSICAL'><div>{pages}</div></structMap>"
        return text + "<structLink><smLink from='s' to='p2'/></structLink></mets>"


def invent(archive: Path) -> None:
    (archive / "whole").mkdir(parents=True)
    volume = "<div TYPE='volume'><mptr href='../w0/mets.xml'/></div>"
    structure = f"<structMap TYPE='LOGICAL'><div TYPE='multivolume_work' LABEL='Whole'>{volume}</div></structMap>"
    (archive / "whole/mets.xml").write_text(f"<mets OBJID='whole'>{structure}</mets>")
    for seed in range(INVENTED_WORKS):
        folder = archive / f"w{seed}"
        folder.mkdir()
        (folder / "mets.xml").write_text(Inventor(seed).mets(folder.name))
        for page in (1, 2):
            shutil.copyfile(ROOT / "tests/fixtures/images/rgb.png", folder / f"{page}.png")


def refused_by_judge(records: list[Path]) -> dict[str, str]:
    """The judge's first complaint about each record that it refuses."""
    command = [str(SHARED / "tools/judge"), *map(str, records)]
    said = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False).stdout
    if sum(map(int, re.findall(r"judge: (\d+) passed, (\d+) failed", said)[0])) != len(records):
        raise RuntimeError(f"the judge has not seen every record: {said}")
    complaints = (line.split(": ", 1) for line in reversed(said.splitlines()[:-1]))
    return {Path(name).name: complaint for name, complaint in complaints}


def disagreements(archive: Path, folder: Path) -> list[str]:
    """Asks `check`, the sets and the judge about every public work of an archive."""
    command = [BINARY, "check", "--json", str(archive)]
    checked = subprocess.run(command, capture_output=True, text=True, env=environment(SETTINGS), check=False)
    reports = json.loads(checked.stdout)
    ids = [report["id"] for report in reports]
    # Of several packages with one ID, only one is served.
    public = [each for each in reports if each["state"] in ("open", "restricted") and ids.count(each["id"]) == 1]
    delivered = ""
    with gateway([archive], {**SETTINGS, "oai.page_size": 10_000}) as server:
        for name in ("ddb", "ddb-newspapers"):
            delivered += server.read(f"/oai?verb=ListIdentifiers&metadataPrefix=mets&set={name}").decode()
        for report in public:
            for record in ("mets.xml", "edm.xml"):
                (folder / f"{report['id']}.{record}").write_bytes(server.get(f"/works/{report['id']}/{record}")[1])
    refused = refused_by_judge(sorted(folder.iterdir()))
    found = []
    for report in public:
        for portal, record in (("ddb", "mets.xml"), ("europeana", "edm.xml")):
            complaint = refused.get(f"{report['id']}.{record}")
            if report[portal]["accepted"] != (complaint is None):
                found.append(f"{report['package']}: {portal} is {report[portal]}, and the judge says {complaint}")
        if (f":{report['id']}<" in delivered) != report["ddb"]["accepted"]:
            found.append(f"{report['package']}: the sets do not follow the verdict {report['ddb']}")
    accepted = sum(report["ddb"]["accepted"] for report in public)
    print(f"{archive.name}: the DDB takes {accepted} of {len(public)} public works")
    return found if public else [f"{archive} has no public work"]


def main() -> int:
    found = []
    with tempfile.TemporaryDirectory() as scratch:
        invent(Path(scratch) / "invented")
        corpora = ("dla-tool", "dla-profile", "public/mets", "public/packages")
        for archive in [*(SHARED / "corpus" / name for name in corpora), Path(scratch) / "invented"]:
            found += disagreements(archive, Path(tempfile.mkdtemp(dir=scratch)))
    for disagreement in found:
        print(f"FAILED: {disagreement}")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
