"""What the scripts that write the manual's tables share."""

import csv
import io
import subprocess
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LYMPHCL = ROOT / "build" / "lymphcl"
Rows = list[dict[str, str]]


def data(name: str) -> Rows:
    return list(csv.DictReader((ROOT / "tests" / "data" / name).read_text().splitlines()))


def exported(path: Path, *flags: str) -> Rows:
    command = [str(LYMPHCL), "export", str(path), *flags]
    text = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return [
        {name.split(" (")[0]: cell for name, cell in row.items()}
        for row in csv.DictReader(io.StringIO(text))
    ]


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])
