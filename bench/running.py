"""Runs the workloads beside their peers."""

import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from statistics import geometric_mean

from generate import generate
from measure import BENCH, Command, Measurement, Setup, best_of, race, row, table

ORDERED = ["top-three", "running-sum", "report"]


def program(workload: str) -> Path:
    return BENCH / "workloads" / f"{workload}.dl"


def compiled(setup: Setup, workload: str, target: str, data: Path) -> Command:
    executable = setup.work / f"ordlog-{workload}-{target}"
    subprocess.run([setup.ordlog, "build", program(workload), "--target", target, "-o", executable], check=True)
    return [executable, "-j", setup.threads, "-F", data]


@cache
def ascent(work: Path, parallel: bool) -> Path:
    """Built in a copy, which keeps its lock file and its products out of the project."""
    source, target = work / "ascent", work / ("ascent-parallel" if parallel else "ascent-serial")
    shutil.copytree(BENCH / "peers", source, dirs_exist_ok=True)
    features = ["--features", "parallel"] if parallel else []
    subprocess.run(
        ["cargo", "build", "-q", "--release", "--target-dir", str(target), *features], cwd=source, check=True
    )
    return target / "release" / "peers"


def peers(setup: Setup, workload: str, data: Path) -> dict[str, Command]:
    """The first is the one whose memory counts."""
    if workload in ORDERED:
        return {"DuckDB": [sys.executable, BENCH / "peers" / "window.py", workload, data, setup.threads]}
    return {
        "Ascent": [ascent(setup.work, False), workload, data],
        "parallel Ascent": ["env", f"RAYON_NUM_THREADS={setup.threads}", ascent(setup.work, True), workload, data],
    }


def speed(setup: Setup) -> None:
    table("Speed and memory", "Workload", "C++", "Rust", "Fastest peer", "Speed-up", "Memory", "Peer's memory")
    speed_ups, rust_ratios = {}, []
    for workload in setup.workloads:
        data = generate(setup.work, workload, setup.seed, setup.scale)
        rivals = peers(setup, workload, data)
        ours = {target: compiled(setup, workload, target, data) for target in ("cpp", "rust")}
        best = race(setup.runs, ours | rivals)
        if "DuckDB" in best:
            best["DuckDB"].seconds -= best_of(3, {"start": [sys.executable, "-c", "import duckdb"]})["start"].seconds
        cpp, rust = best["cpp"], best["rust"]
        peer_seconds, peer = min((best[name].seconds, name) for name in rivals)
        speed_ups[workload] = peer_seconds / cpp.seconds
        rust_ratios.append(rust.seconds / cpp.seconds)
        times = f"{cpp.seconds:.2f} s", f"{rust.seconds:.2f} s", f"{peer} {peer_seconds:.2f} s"
        peaks = f"{cpp.megabytes:.0f} MB", f"{best[next(iter(rivals))].megabytes:.0f} MB"
        row(workload, *times, f"{speed_ups[workload]:.1f}×", *peaks)
    print()
    for title, ordered in ("Recursive", False), ("Ordered", True):
        if found := [ratio for workload, ratio in speed_ups.items() if (workload in ORDERED) == ordered]:
            print(f"{title} workloads: {geometric_mean(found):.1f}× in the geometric mean, {min(found):.1f}× at worst.")
    print(f"Rust takes {geometric_mean(rust_ratios):.2f} times as long as C++ in the geometric mean.")


def evaluator(setup: Setup) -> None:
    table("The evaluator", "Workload", "Evaluator", "Serial Ascent", "Ratio")
    for workload in setup.workloads:
        if workload not in ORDERED:
            data = generate(setup.work, workload, setup.seed, setup.scale)
            ours: Command = [setup.ordlog, "run", program(workload), "-j", setup.threads, "-F", data]
            best = race(setup.runs, {"evaluator": ours, "Ascent": peers(setup, workload, data)["Ascent"]})
            seconds, peer_seconds = best["evaluator"].seconds, best["Ascent"].seconds
            row(workload, f"{seconds:.2f} s", f"{peer_seconds:.2f} s", f"{seconds / peer_seconds:.2f}")


def scaling(setup: Setup) -> None:
    def cell(run: Measurement) -> str:
        return f"{run.seconds:.2f} s, {run.megabytes:.0f} MB"

    table("Scaling", "Workload", "Scale 0.3", "Scale 3", "Time", "Memory")
    for workload in setup.workloads:
        # Debian's package index has one size.
        if workload != "closure-debian":
            folders = {str(scale): generate(setup.work, workload, setup.seed, scale) for scale in (0.3, 3.0)}
            commands = {scale: compiled(setup, workload, "cpp", data) for scale, data in folders.items()}
            small, large = best_of(setup.runs, commands).values()
            growth = f"{large.seconds / small.seconds:.1f}×", f"{large.megabytes / small.megabytes:.1f}×"
            row(workload, cell(small), cell(large), *growth)
