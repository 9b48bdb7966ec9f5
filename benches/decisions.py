"""A spreadsheet with a row for each of many works, applied beside a running server."""

import os
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

from harness import BINARY, Server, environment, gateway
from measure import pages, row, row_of_wrong_answers, seconds

TITLE = "Berichtigter Titel"
PATIENCE_SECONDS = 300


def write_sheet(path: Path, ids: Sequence[str]) -> None:
    rows = [f"{work};frei;{TITLE} {work};/viewer/image/{work}/\r\n" for work in ids]
    path.write_text("id;rule;title;alias\r\n" + "".join(rows), encoding="cp1252")


def await_harvesters_turn(server: Server) -> None:
    """Harvesters are told to come back until all records are rendered again."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while server.get("/oai?verb=Identify")[0] != 200:
        if time.monotonic() > deadline:
            raise RuntimeError("the records were never rendered again")
        time.sleep(0.1)


def apply_sheet(name: str, archive: Path, ids: Sequence[str], settings: Mapping[str, object]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        sheet = Path(folder) / "decisions.csv"
        write_sheet(sheet, ids)
        settings = {**settings, "state.dir": Path(folder) / "state"}
        command = [BINARY, "set", "--config", os.devnull, f"--archive={archive}", f"--from={sheet}"]
        with gateway([archive], settings) as server:
            env = environment(settings)
            applying = seconds(lambda: subprocess.run(command, env=env, check=True, stdout=subprocess.DEVNULL))
            rendering = seconds(lambda: await_harvesters_turn(server))
            harvest = pages(server, "/oai?verb=ListRecords&metadataPrefix=oai_dc&set=open_access")
            corrected = sum(body.count(f">{TITLE} ".encode()) for _, body in harvest)
    figures = f"{applying:.1f} s to apply, {rendering:.1f} s more until all can be harvested"
    row(f"{len(ids):,} decisions on {name}, in s", figures, applying + rendering, most=60)
    row_of_wrong_answers(f"The same on {name}: records without their new title", "", abs(len(ids) - corrected))
