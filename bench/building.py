"""Times what a user waits for before a program runs."""

import shutil
import tempfile
from pathlib import Path

from measure import BENCH, Command, Setup, best_of, measure, row, table

USUAL_HEADERS = ["algorithm", "iostream", "string", "thread", "unordered_map", "vector"]

TEN_LINES = """\
parent(ann, bob).
parent(bob, cy).
parent(bob, di).
parent(di, ed).
ancestor(X, Y) <- parent(X, Y).
ancestor(X, Z) <- ancestor(X, Y), parent(Y, Z).
heirs(X, N) <- parent(X, _), N = count { ancestor(X, _) }.
ranked<^N>(X, N) <- heirs(X, N).
?- ranked[Place](Name, Heirs).
?- ancestor(ann, Heir).
"""


def many_rules(count: int) -> str:
    """A chain of recursive predicates with four rules each, all of which the query needs."""
    lines = ["input edge(number, number).", "p0(X, Y) <- edge(X, Y)."]
    for step in range(1, count // 4 + 1):
        this, last = f"p{step}", f"p{step - 1}"
        lines += [
            f"{this}(X, Y) <- {last}(X, Y), X != {step}.",
            f"{this}(X, Z) <- {this}(X, Y), edge(Y, Z).",
            f"{this}(Y, X) <- edge(X, Y), not {last}(X, Y).",
            f"{this}(X, Z) <- {last}(X, Y), edge(Y, W), Z = W + {step}.",
        ]
    return "\n".join([*lines, f"?- p{count // 4}(X, Y).", ""])


def builds(setup: Setup) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "empty.cpp").write_text("".join(f"#include <{each}>\n" for each in USUAL_HEADERS) + "int main() {}\n")
        (folder / "ten.dl").write_text(TEN_LINES)
        (folder / "many.dl").write_text(many_rules(5000))

        def build(target: str, edited: bool) -> Command:
            """A build after an edit of the program, or else after the cache has been removed."""
            cache, source = folder / f"cache-{target}", folder / f"{target}.dl"
            shutil.copy(BENCH / "workloads" / "value-flow.dl", source)
            change = 'echo "flow($$, $$)." >>"$2"' if edited else 'rm -rf "$1"'
            script = f'{change}; ORDLOG_CACHE="$1" exec "$0" build "$2" --target {target} -o "$2.out"'
            return ["sh", "-c", script, setup.ordlog, cache, source]

        empty = "`g++ -O2` of an empty program with six standard headers"
        commands: dict[str, Command] = {
            empty: ["g++", "-O2", folder / "empty.cpp", "-o", folder / "empty"],
            "`ordlog build` of value-flow, with an empty cache": build("cpp", edited=False),
            "The same after an edit": build("cpp", edited=True),
            "`ordlog build --target rust` of value-flow, with an empty cache": build("rust", edited=False),
            "The same for Rust after an edit": build("rust", edited=True),
            "`ordlog run` of a ten-line program": [setup.ordlog, "run", folder / "ten.dl"],
            "`ordlog compile meta/main.dl`": [setup.ordlog, "compile", BENCH.parent / "meta" / "main.dl"],
            "`ordlog compile` of 5,000 rules": [setup.ordlog, "compile", folder / "many.dl"],
        }
        table("Waiting times", "Command", "Time", "Ratio to the first")
        best = best_of(setup.runs, commands)
        for title, run in best.items():
            row(title, f"{run.seconds:.3f} s", f"{run.seconds / best[empty].seconds:.2f}")


def release(setup: Setup) -> None:
    with tempfile.TemporaryDirectory(dir=setup.work) as target:
        manifest = BENCH.parent / "Cargo.toml"
        run = measure(
            ["cargo", "build", "-q", "--release", "--locked", "--manifest-path", manifest, "--target-dir", target]
        )
    table("Building ordlog", "Command", "Time")
    row("`cargo build --release` from nothing", f"{run.seconds:.0f} s")
