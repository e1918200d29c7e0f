"""Measures desloc beside libFAUDES and TCT, checks that the answers agree, and prints the tables of
docs/performance.md.

usage: python3 benches/compare.py [TABLE...]     peers, large, sizes, growth, linear, live, throughput (default: all)
       python3 benches/compare.py cif FOLDER CIF
       python3 benches/compare.py cif LIST [CIF]
       python3 benches/compare.py waterway FILE

CIF is the command `cifdatasynth` of an installation, which is timed on each model of FOLDER that no other imports.
LIST is a file with tabs: a heading, and then for each model its path, the states of its supervisor, the seconds of
CIF's whole process and of its synthesis, and the length of its guards. Its seconds are used if CIF is not given.
FILE is CIF's waterway lock.

It builds the release binary, and installs the peers from PyPI into target/peers. It needs GNU time.
"""

import json
import re
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from beside_cif import cif
from measuring import DESLOC, ROOT, SCRATCH, Run, measure, median, scratch, table, within

PEERS = ROOT / "target/peers"
# The seconds after which an engine, or a peer, is stopped.
PATIENCE = 8
PEER_PATIENCE = 150
LIVE_PATIENCE = 30
WATERWAY_PATIENCE = 60
EXPLICIT = ("--engine", "explicit")


def problem(model: str) -> str:
    """`model` is a name, which may be followed by "without" and the events that are unobservable."""
    name, _, hidden = model.partition(" without ")
    path = next(path for folder in ("examples", "benches/models") if (path := ROOT / folder / f"{name}.des").exists())
    text = path.read_text().split("\nlocalize ")[0] + "\n"
    return text.replace("synthesize Sup {", f"synthesize Sup {{\n  unobservable {hidden}") if hidden else text


def ours(model: str, n: int, localize: str | None, *flags: str) -> Run:
    text = problem(model) + ("" if localize is None else f"localize Loc from Sup {localize}\n")
    return median([DESLOC, "run", str(scratch(text)), "-D", f"N={n}", *flags])


@cache
def install() -> None:
    subprocess.run([sys.executable, "-m", "venv", PEERS], check=True)
    subprocess.run([PEERS / "bin/pip", "install", "--quiet", "faudes==2.34.5", "pitct==1.0.8"], check=True)


@cache
def peer(name: str, model: str, n: int) -> tuple[dict[str, Any], float]:
    """Its report, and its peak memory."""
    install()
    text = problem(model)
    clauses = re.findall(r"^  (plant|safety|liveness) (.*)$", text.split("\nsynthesize ")[1], re.MULTILINE)
    text += "".join(f'export [{listed}] to "{clause}.json"\n' for clause, listed in clauses)
    if name == "faudes-live":
        text += 'export Sup.safety to "safe.json"\nexport Sup.supremal to "supremal.json"\n'
    if name == "faudes-normal":
        text += 'export Sup to "sup.json"\n'
    path = scratch(text)
    measure([DESLOC, "run", str(path), "-D", f"N={n}"])
    command = [str(PEERS / "bin/python"), str(ROOT / "benches/peers.py"), name, str(path.parent)]
    run = measure(["timeout", str(PEER_PATIENCE), *command])
    return json.loads(run.output.splitlines()[-1]), run.megabytes


def race(name: str, model: str, n: int) -> list[object]:
    localize = "by agent with marking" if name == "tct" else None
    run = ours(model, n, localize, *EXPLICIT)
    job = f"{model} {n}" + {"faudes-live": ", liveness", "tct": ", localized by agent with marking"}.get(name, "")
    tool = "TCT" if name == "tct" else "libFAUDES"
    try:
        report, megabytes = peer(name, model, n)
    except TimeoutError:
        stopped = f"{tool}: stopped at {PEER_PATIENCE} s"
        return [job, run.size()[0], run.cost(), stopped, f"over {PEER_PATIENCE / run.seconds:.0f}"]
    if not report.get("agrees", report.get("size") == run.size()):
        sys.exit(f"{name} disagrees on {model} {n}: {report}, {run.size()}")
    theirs = f"{tool}: {report['seconds']:.3g} s, {megabytes:.0f} MB"
    return [job, run.size()[0], run.cost(), theirs, f"{report['seconds'] / run.seconds:.0f}"]


def peers() -> None:
    finite = [("cluster_tool", 5), ("transfer_line", 3), ("large_components", 2000)]
    finite += [("many_specs", 14), ("many_events", 35), ("wide_tuples", 80)]
    jobs = [("faudes", *job) for job in finite]
    jobs += [("faudes-live", "philosophers", 6), ("faudes-live", "small_factory", 6), ("tct", "cluster_tool", 4)]
    table(["synthesize", "states", "desloc", "peer", "times as fast"], (race(*job) for job in jobs))


def hidden() -> None:
    jobs = [("transfer_line without reject", 2)]
    jobs += [("cluster_tool without drop_up[1]", 4), ("cluster_tool without drop_up[1]", 5)]
    table(["synthesize", "states", "desloc", "peer", "times as fast"], (race("faudes-normal", *job) for job in jobs))
    model = "transfer_line without reject[15]"
    run = ours(model, 30, "")
    table(["synthesize, localize and prove", "states", "desloc"], [[f"{model} 30", f"{run.size()[0]:.1e}", run.cost()]])


def large() -> None:
    yardstick = peer("faudes", "cluster_tool", 5)[0]["seconds"]

    def row(model: str, n: int, *flags: str) -> list[object]:
        run = ours(model, n, "", *flags)
        engine = "explicit" if flags else "auto"
        return [f"{model} {n}", engine, f"{run.size()[0]:.3g}", run.cost(), f"{run.seconds / yardstick:.2f}"]

    explicit = [("philosophers", 10), ("small_factory", 9), ("cluster_tool", 6), ("transfer_line", 4)]
    auto = [("transfer_line", 4), ("transfer_line", 100), ("cluster_tool", 20)]
    rows = [*(row(*job, *EXPLICIT) for job in explicit), *(row(*job) for job in auto)]
    table(["synthesize, localize and prove", "engine", "states", "desloc", "time ÷ libFAUDES on cluster_tool 5"], rows)


def sizes() -> None:
    def row(model: str, n: int) -> list[object]:
        own = [ours(model, n, how, *EXPLICIT).controllers() for how in ("", "by agent", "by agent with marking")]
        is_small = n <= (2 if model == "transfer_line" else 4)
        return [f"{model} {n}", *own, peer("tct", model, n)[0]["local"] if is_small else "not run"]

    jobs = [("transfer_line", n) for n in (1, 2, 3, 4)] + [("cluster_tool", n) for n in (2, 3, 4, 5)]
    table(["model", "per event", "by agent", "by agent with marking", "TCT, with marking"], (row(*job) for job in jobs))


def growth() -> None:
    def listed(n: int) -> list[object]:
        run = ours("cluster_tool", n, None, *EXPLICIT)
        edges = run.size()[1]
        each = f"{run.seconds / edges * 1e9:.0f} ns, {run.megabytes * 2**20 / edges:.0f} bytes"
        alone = ours("cluster_tool", n, None, *EXPLICIT, "--threads", "1")
        return [f"cluster_tool {n}", edges, run.cost(), each, alone.cost()]

    def symbolic(model: str, n: int) -> list[object]:
        alone, whole = (ours(model, n, how, "--engine", "symbolic") for how in (None, ""))
        return [f"{model} {n}", f"{whole.size()[0]:.3g}", alone.cost(), whole.cost(), whole.controllers()]

    def both(model: str, n: int) -> list[object]:
        def cost(engine: str) -> str:
            command = [DESLOC, "run", str(scratch(problem(model))), "-D", f"N={n}", "--engine", engine]
            try:
                return median(["timeout", str(PATIENCE), *command]).cost()
            except TimeoutError:
                return f"over {PATIENCE} s"

        return [f"{model} {n}", *map(cost, ("explicit", "symbolic", "auto"))]

    table(["explicit synthesis", "transitions", "cost", "per transition", "with one thread"], map(listed, (5, 6, 7)))
    jobs = [("transfer_line", n) for n in (10, 30, 100)] + [("cluster_tool", n) for n in (10, 15, 20)]
    head = ["symbolic", "states", "synthesize", "and localize and prove", "controller states"]
    table(head, (symbolic(*job) for job in jobs))
    shapes = [("large_components", 2000), ("many_specs", 16), ("many_events", 35), ("wide_tuples", 80)]
    table(["synthesize", "explicit", "symbolic", "auto"], (both(*job) for job in shapes))


def linear() -> None:
    def costs(edges: int) -> dict[str, str]:
        lines = "".join(
            f"  S{at // 4} -> S{(at // 4 + 1 + at % 4) % (edges // 4)} on e[{at % 4}]\n" for at in range(edges)
        )
        path = scratch(f"controllable e[0..3]\nplant Ring {{\n  initial S0\n{lines}}}\n")
        found = {"check source": median([DESLOC, "check", str(path)]).cost()}
        for extension in ("json", "wmod", "gen", "cif", "fsm", "hoa", "ads"):
            other = str(path.with_suffix(f".{extension}"))
            found[f"convert source to .{extension}"] = median([DESLOC, "convert", str(path), other]).cost()
            found[f"import .{extension}"] = median([DESLOC, "check", other]).cost()
        return found

    small, big = costs(100_000), costs(1_000_000)
    table(["job", "100,000 transitions", "1,000,000"], ([job, small[job], big[job]] for job in small))


def live_model(model: str) -> str:
    """The model with a liveness clause and the permissive strategy, and without its statements after that."""
    folder = "benches/models" if model == "cells" else "examples"
    text = (ROOT / folder / f"{model}.des").read_text().split("\nlocalize")[0]
    goals = {
        "locks": (
            "spec Opens[k in 1..N + 1] { accept when Gate[k].Open }\n"
            "spec Closes[k in 1..N + 1] { accept when Gate[k].Closed }\n",
            "liveness Opens, Closes",
        ),
        "transfer_line": (
            "plant Yield[i in 1..N] = response(inspect[i], pass[i])\n",
            "plant Yield; liveness infinitely(pass[N])",
        ),
    }
    declarations, clauses = goals.get(model, ("", ""))
    strategy = "" if "strategy" in text else "strategy permissive"
    text = text.replace("synthesize Sup {", f"{declarations}synthesize Sup {{\n{clauses}\n{strategy}\n")
    return re.sub(r"plant Yield;(.*?plant )", r"\1Yield, ", text, flags=re.DOTALL)


def live() -> None:
    def row(model: str, counts: list[int]) -> list[object]:
        form = "as conditions" if model in ("lift", "locks") else ""
        path = scratch(f"{live_model(model)}\nlocalize Loc from Sup {form}\n")
        runs = [(n, within(LIVE_PATIENCE, str(path), "-D", f"N={n}")) for n in counts]
        return [model, *(f"{n}: {run.cost() if run else f'over {LIVE_PATIENCE} s'}" for n, run in runs)]

    counts = {
        "cells": [10, 30, 100],
        "transfer_line": [3, 10, 30],
        "philosophers": [10, 20, 30],
        "small_factory": [10, 20, 40],
        "lift": [4, 7, 10],
        "locks": [3, 4, 10],
    }
    table(["permissive, localized and proven", "N: cost", "N: cost", "N: cost"], (row(*one) for one in counts.items()))


def work_done(source: str, n: int) -> float:
    folder = SCRATCH.name
    measure([DESLOC, "run", str(scratch(source + '\nexport Loc to "c.c"\n')), "-D", f"N={n}", "--out-dir", folder])
    walker = f"{folder}/walk"
    measure(["cc", "-O1", f"-I{folder}", str(ROOT / "benches/throughput.c"), f"{folder}/c.c", "-o", walker])
    return float(measure([walker]).output)


def throughput() -> None:
    def row(model: str, n: int, stage: str) -> list[object]:
        problem = live_model(model)
        own = work_done(problem + "\nlocalize Loc from Sup", n)
        if stage == "supremal":
            baseline = problem + "\nlocalize Loc { supervisor Sup.supremal; plant Sup.plant }"
        else:
            baseline = re.sub(r"(?m)^ *(liveness|minimum|strategy) .*", "", problem) + "\nlocalize Loc from Sup"
        most = work_done(baseline, n)
        return [f"{model} {n}", f"{own:.2f}", f"{most:.2f} ({stage})", f"{own / most:.0%}"]

    cases = [
        ("transfer_line", 2, "supremal"),
        ("philosophers", 3, "supremal"),
        ("philosophers", 7, "supremal"),
        ("small_factory", 3, "supremal"),
        ("cells", 2, "supremal"),
        ("cells", 6, "safety"),
        ("cells", 30, "safety"),
        ("transfer_line", 10, "safety"),
        ("small_factory", 20, "safety"),
    ]
    table(["model", "permissive", "with no liveness control", "share"], (row(*case) for case in cases))


def waterway(path: str) -> None:
    goals = (ROOT / "benches/waterway_goals.txt").read_text()
    run = within(WATERWAY_PATIENCE, str(scratch(f'import "{Path(path).resolve()}" as M\n{goals}')))
    print(f"{run.output}{run.cost()}" if run else f"over {WATERWAY_PATIENCE} s")


TABLES: dict[str, Callable[[], None]] = {
    one.__name__: one for one in (peers, hidden, large, sizes, growth, linear, live, throughput)
}
WITH_FILES: dict[str, Callable[..., None]] = {"cif": cif, "waterway": waterway}

if __name__ == "__main__":
    takes_files = len(sys.argv) > 2 and sys.argv[1] in WITH_FILES
    if not takes_files and not set(sys.argv[1:]) <= set(TABLES):
        sys.exit(__doc__)
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    if takes_files:
        WITH_FILES[sys.argv[1]](*sys.argv[2:])
    else:
        for chosen in sys.argv[1:] or TABLES:
            TABLES[chosen]()
