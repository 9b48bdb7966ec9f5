import datetime
import io
import json
import shutil
import sqlite3
import subprocess
import time
from contextlib import closing

import feedparser
import jsonschema
import openapi_spec_validator
import pybtex.database
import pymarc
import pytest
import rispy
from iiif_prezi3 import Collection
from pylatexenc.latex2text import LatexNodes2Text

from harness import ROOT, gateway

TITLE = "100 % Wehre & {Wasser_1 ~ $5 #2"
MODS = f"""<mods><titleInfo><nonSort>Die</nonSort><title>{TITLE.replace("&", "&amp;")}</title></titleInfo>
<name type="personal"><namePart>Größer, Änne</namePart><role><roleTerm type="code">aut</roleTerm></role></name>
<name type="corporate"><namePart>Wood and Water, Ltd., London</namePart>
<role><roleTerm type="code">aut</roleTerm></role></name>
<originInfo><place><placeTerm>Talheim</placeTerm></place><publisher>Bachverlag</publisher>
<dateIssued>1788</dateIssued></originInfo>
<language><languageTerm>ger</languageTerm></language><abstract>Erste Zeile
ER  - zweite Zeile</abstract><accessCondition>Free</accessCondition></mods>"""
TEXTS = ["Ein Regen-\nſchirm fu\u0364r Łukasz", "שלום עולם\n\n東京", "Bernsteinkiesel"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd")
    files = divs = ""
    for n, (text, image) in enumerate(zip(TEXTS, ["rgb.png", "bilevel-g3.tif", "rgb.png"], strict=True), 1):
        (folder / f"{n}.txt").write_text(text, encoding="utf-8")
        shutil.copy(ROOT / "tests/fixtures/images" / image, folder / f"{n}{image[-4:]}")
        files += (
            f"<file ID='i{n}'><FLocat href='{n}{image[-4:]}'/></file><file ID='t{n}'><FLocat href='{n}.txt'/></file>"
        )
        closed = "ADMID='closed'" if n == 3 else ""
        divs += f"<div TYPE='page' ORDERLABEL='{'I' * n}' {closed}><fptr FILEID='i{n}'/><fptr FILEID='t{n}'/></div>"
    wrap = "<mdWrap><xmlData>{}</xmlData></mdWrap>".format
    (folder / "mets.xml").write_text(
        f"<mets OBJID='odd'><dmdSec ID='d'>{wrap(MODS)}</dmdSec>"
        f"<amdSec><rightsMD ID='closed'>{wrap('<accessCondition>Domain</accessCondition>')}</rightsMD></amdSec>"
        f"<fileSec><fileGrp>{files}</fileGrp></fileSec><structMap TYPE='PHYSICAL'><div>{divs}</div></structMap></mets>",
        encoding="utf-8",
    )
    with gateway([ROOT / "samples", folder], {"access.parts": "separate"}) as server:
        yield server


def run(*command):
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert result.stderr == ""
    return result.stdout


def sound_pdf(server, route, folder):
    (folder / "work.pdf").write_bytes(server.read(route))
    assert "No syntax or stream encoding errors" in run("qpdf", "--check", folder / "work.pdf")
    run("pdftoppm", "-r", "20", folder / "work.pdf", folder / "page")
    pages = run("pdftotext", folder / "work.pdf", "-").split("\f")[:-1]
    return [" ".join(page.split()) for page in pages], json.loads(run("qpdf", "--json", folder / "work.pdf"))


def test_a_pdf_has_its_cover_words_and_bookmarks(server, tmp_path):
    (cover, first, second), structure = sound_pdf(server, "/works/fibel-1911/work.pdf?pages=2-", tmp_path)
    assert "Kleine Fibel des Nebels" in cover
    assert f"{server.url}/works/fibel-1911" in cover
    assert "Er klopft an keine Türen" in first
    assert "Die Straße endet beim Komma." in second
    marks = [(mark["title"], mark["destpageposfrom1"]) for mark in structure["outlines"]]
    assert marks == [("Erste Lektion", 2), ("Zweite Lektion", 3)]


def test_a_pdf_has_any_script_and_says_what_it_leaves_out(server, tmp_path):
    (cover, first, second), structure = sound_pdf(server, "/works/odd/work.pdf", tmp_path)
    assert "Left out, because they are not open to you: scans 3." in cover
    assert first == "Ein Regenschirm für Łukasz"
    assert all(word in second for word in ["שלום", "עולם", "東京"])
    assert [label["label"]["/P"] for label in structure["pagelabels"]] == ["u:Cover", "u:I", "u:II"]


def test_reference_managers_read_the_citations_back(server):
    (ris,) = rispy.loads(server.read("/works/odd/cite.ris").decode().replace("\r\n", "\n"))
    assert (ris["title"], ris["year"], ris["type_of_reference"]) == (f"Die {TITLE}", "1788", "BOOK")
    assert ris["authors"] == ["Größer, Änne", "Wood and Water, Ltd., London"]
    assert ris["urls"] == [f"{server.url}/works/odd"]

    entry = pybtex.database.parse_string(server.read("/works/odd/cite.bib").decode(), "bibtex").entries["odd"]
    assert [person.last_names for person in entry.persons["author"]] == [["Größer"], ["{Wood and Water, Ltd., London}"]]
    assert LatexNodes2Text().latex_to_text(entry.fields["title"].replace(r"\textbraceleft{}", r"\{")) == f"Die {TITLE}"
    assert (entry.fields["year"], entry.fields["address"]) == ("1788", "Talheim")


def test_pymarc_reads_every_record(server):
    listed = pymarc.parse_xml_to_array(io.BytesIO(server.read("/oai?verb=ListRecords&metadataPrefix=marcxml")), True)
    records = {record["001"].data: record for record in pymarc.MARCReader(b"".join(each.as_marc() for each in listed))}
    assert len(records) == len(listed) > 8
    assert all(len(record["008"].data) == 40 and record.title for record in records.values())
    for record in records.values():
        assert datetime.datetime.strptime(record["008"].data[:6], "%y%m%d").year >= 2026
        assert record["035"]["a"] == f"({record['003'].data}){record['001'].data}"
    odd = records["odd"]
    assert (odd.title, odd["245"].indicator2, odd["100"]["a"], odd.pubyear) == (
        f"Die {TITLE}",
        "4",
        "Größer, Änne",
        "1788",
    )
    assert (odd["008"].data[6:11], odd["008"].data[23], odd["008"].data[35:38]) == ("s1788", "o", "ger")


def test_feedparser_and_iiif_prezi3_take_the_lists(server):
    feed = feedparser.parse(server.read("/feed.atom"))
    assert (feed.bozo, feed.version) == (False, "atom10")
    assert f"Die {TITLE}" in [entry.title.replace("&amp;", "&") for entry in feed.entries]
    for route in ["/iiif/collection.json", "/collections/net-literature/collection.json"]:
        document = json.loads(server.read(route))
        assert len(Collection(**document).items) == len(document["items"]) > 1


def test_newsboat_subscribes_to_the_feed(server, tmp_path):
    (tmp_path / "urls").write_text(f"{server.url}/feed.atom?collection=newspapers\n")
    command = ["newsboat", "-u", "urls", "-c", "cache.db", "-C", "/dev/null", "-x", "reload", "print-unread"]
    env = {"PATH": "/usr/bin", "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    printed = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True, check=True, timeout=60)
    assert printed.stdout == "6 unread articles\n"
    with closing(sqlite3.connect(tmp_path / "cache.db")) as cache:
        items = cache.execute("SELECT title, url FROM rss_item").fetchall()
    assert ("Der Talbote, 1902-01-04, Abendausgabe", f"{server.url}/works/talbote-1902-01-04-abend") in items


def test_the_openapi_description_is_valid_and_the_search_keeps_to_it(server):
    document = json.loads(server.read("/openapi.json"))
    openapi_spec_validator.validate(document)
    schema = document["paths"]["/search.json"]["get"]["responses"]["200"]["content"]["application/json"]["schema"]
    for _ in range(600):
        in_text = json.loads(server.read("/search.json?q=Nebel+OR+Hotel&in=text"))
        if in_text["complete"]:
            break
        time.sleep(0.1)
    assert {hit["page"] is None for work in in_text["works"] for hit in work["hits"]} == {True, False}
    for answer in [in_text, json.loads(server.read("/search.json"))]:
        jsonschema.validate(answer, schema)
        assert set(answer) == set(schema["properties"])
        assert set(answer["works"][0]) == set(schema["properties"]["works"]["items"]["properties"])


def test_a_word_with_a_drop_capital_is_copied_from_the_pdf_as_one(tmp_path):
    def line(word, left):
        place = f"HPOS='{left}' VPOS='100' WIDTH='200' HEIGHT='60'"
        return f"<TextBlock><TextLine {place}><String CONTENT='{word}' {place}/></TextLine></TextBlock>"

    shutil.copytree(ROOT / "samples/books/wehre-1", tmp_path / "archive")
    lines = line("A", 100) + line("ufklärung", 302)
    alto = f"<alto><Page WIDTH='1100' HEIGHT='1500'>{lines}</Page></alto>"
    (tmp_path / "archive/alto/1.xml").write_text(alto, encoding="utf-8")
    with gateway([tmp_path / "archive"]) as server:
        (_, first, _), _ = sound_pdf(server, "/works/wehre-1/work.pdf", tmp_path)
    assert first == "Aufklärung"
