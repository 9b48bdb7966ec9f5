import io
import json
import subprocess

import pytest
from iiif_prezi3 import Manifest
from iiif_validator.validator import ValidationInfo
from PIL import Image
from sickle import Sickle

from harness import ROOT, gateway


@pytest.fixture(scope="module")
def server():
    archives = [ROOT / "samples", ROOT / "tests/fixtures/mets"]
    with gateway(archives, {"oai.page_size": 3, "access.missing": "free"}) as server:
        yield server


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle_harvests_every_format(server, method):
    harvester = Sickle(f"{server.url}/oai", http_method=method)
    assert harvester.Identify().deletedRecord == "persistent"
    assert "collection:books" in [entry.setSpec for entry in harvester.ListSets()]
    counts = {}
    for prefix in [entry.metadataPrefix for entry in harvester.ListMetadataFormats()]:
        listed = [header.identifier for header in harvester.ListIdentifiers(metadataPrefix=prefix)]
        records = list(harvester.ListRecords(metadataPrefix=prefix))
        assert [record.header.identifier for record in records] == listed
        for record in records:
            single = harvester.GetRecord(metadataPrefix=prefix, identifier=record.header.identifier)
            assert single.metadata == record.metadata
            assert record.metadata["subfield" if prefix == "marcxml" else "title"]
        counts[prefix] = len(set(listed))
    assert counts == {"oai_dc": 24, "mets": 24, "mods": 24, "edm": 21, "marcxml": 24}


def test_iiif_prezi3_accepts_every_manifest(server):
    for header in Sickle(f"{server.url}/oai").ListIdentifiers(metadataPrefix="mets"):
        document = json.loads(server.read(f"/iiif/{header.identifier.rsplit(':', 1)[1]}/manifest.json"))
        assert len(Manifest(**document).items) == len(document["items"]) > 0


def test_iiif_validator_passes_level_2(tmp_path):
    # The validator knows its test image as ten by ten coloured squares.
    image = Image.new("RGB", (1000, 1000))
    for x, column in enumerate(ValidationInfo().colorInfo):
        for y, colour in enumerate(column):
            image.paste(colour, (x * 100, y * 100, x * 100 + 100, y * 100 + 100))
    image.save(tmp_path / "squares.tif")
    (tmp_path / "mets.xml").write_text(
        "<mets OBJID='squares'><fileSec><fileGrp><file><FLocat href='squares.tif'/></file></fileGrp></fileSec></mets>"
    )
    with gateway([tmp_path], {"access.missing": "free"}) as server:
        arguments = ["-s", f"127.0.0.1:{server.port}", "-p", "iiif/squares", "-i", "1", "--version=3.0", "--level=2"]
        result = subprocess.run(["iiif-validate.py", *arguments], capture_output=True, text=True, check=False)
        sizes = ["1500,1500", ",1500", "1500,", "pct:200"]
        statuses = [server.get(f"/iiif/squares/1/full/{size}/0/default.jpg")[0] for size in sizes]
        framed = Image.open(io.BytesIO(server.read("/iiif/squares/1/full/!2000,3000/0/default.jpg")))
    # The validator wants 400 for a frame that is larger than the image, as in `!2000,3000`. Section 4.2 of Image API 3
    # asks for the image at its own size, and viewers and Europeana rely on that.
    failures = [line for line in result.stderr.splitlines() if "FAIL" in line]
    assert len(failures) == 1, result.stderr
    assert "size_noup" in failures[0]
    # These are the other sizes of that one check.
    assert statuses == [400, 400, 400, 400]
    assert framed.size == (1000, 1000)
    assert result.stderr.count("PASS") >= 30, result.stderr
