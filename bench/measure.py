"""Times whole processes, and prints the figures as Markdown tables."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]
BENCH = Path(__file__).resolve().parent


@dataclass
class Setup:
    """What the command line asked for."""

    ordlog: Path
    work: Path
    workloads: list[str]
    threads: str
    runs: int
    seed: int
    scale: float


@dataclass
class Measurement:
    seconds: float
    megabytes: float
    digest: bytes


def measure(command: Command) -> Measurement:
    """GNU time reports the peak, since a direct child would inherit this script's own."""
    with tempfile.TemporaryFile() as printed, tempfile.NamedTemporaryFile("r") as peak:
        start = time.perf_counter()
        process = subprocess.Popen(["/usr/bin/time", "-f", "%M", "-o", peak.name, *command], stdout=subprocess.PIPE)
        assert process.stdout
        shutil.copyfileobj(process.stdout, printed, 1 << 20)
        if process.wait():
            sys.exit(f"failed: {' '.join(map(str, command))}")
        seconds = time.perf_counter() - start
        printed.seek(0)
        return Measurement(seconds, int(peak.read()) / 1024, hashlib.file_digest(printed, "sha256").digest())


def best_of(runs: int, commands: Mapping[str, Command]) -> dict[str, Measurement]:
    """The least time and the greatest peak of each command. They take turns, so that noise falls on all alike."""
    turns = [{name: measure(command) for name, command in commands.items()} for _ in range(runs)]
    best = {}
    for name in commands:
        own = [turn[name] for turn in turns]
        if len({run.digest for run in own}) != 1:
            sys.exit(f"{name} printed different results in different runs")
        best[name] = Measurement(min(run.seconds for run in own), max(run.megabytes for run in own), own[0].digest)
    return best


def race(runs: int, commands: Mapping[str, Command]) -> dict[str, Measurement]:
    """Like `best_of`, for commands that must print the same."""
    best = best_of(runs, commands)
    if len({run.digest for run in best.values()}) != 1:
        sys.exit("the results differ:" + "".join(f"\n  {name}: {run.digest.hex()[:8]}" for name, run in best.items()))
    return best


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(title: str, *headings: str) -> None:
    print(f"\n## {title}\n")
    row(*headings)
    row("---", *["---:"] * (len(headings) - 1))
