"""What a reader feels, in Chromium, over a link of 10 Mbit/s and 50 ms."""

import json
import statistics
import subprocess
from pathlib import Path

from harness import ROOT, gateway
from measure import ROUNDS, row
from pictures import master, scans


def reading(folder: Path) -> None:
    """Each round opens another book in a new profile, so neither the gateway nor the browser has any of it cached."""
    books = [scans(folder, f"read-{number}", master(folder, "plain.tif"), 300) for number in range(ROUNDS)]
    with gateway([*books]) as ours:
        addresses = [f"{ours.url}/works/{book.name}/read" for book in books]
        command = ["node", str(ROOT / "tests/browser/reading-speed.js"), *addresses]
        waits = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE, timeout=300).stdout)
    firsts = [book["first"] for book in waits]
    turns = [turn for book in waits for turn in book["turns"]]
    row("A book's first page, in ms", f"at worst {max(firsts):.0f}", statistics.median(firsts), most=1000)
    row("The next page after the key, in ms", f"at worst {max(turns):.0f}", statistics.median(turns), most=100)
