"""desloc beside the data-based synthesis of CIF: time, memory, and how readable the conditions are."""

import json
import math
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measuring import DESLOC, SCRATCH, Run, measure, scratch, table

# The seconds after which either tool is stopped.
PATIENCE = 60
ROUNDS = 5
# Files of these names are called by their folder.
COMMON_STEMS = ("mri", "System", "requirements", "all_stations")


@dataclass
class Times:
    whole: float
    synthesis: float


@dataclass
class Model:
    path: Path
    # What a list has recorded of CIF's run.
    states: int | None = None
    times: Times | None = None
    guards: str = "-"

    def label(self) -> str:
        return self.path.parent.name if self.path.stem in COMMON_STEMS else self.path.stem

    def problem(self) -> str:
        return f'import "{self.path.resolve()}" as M\nsynthesize Sup {{ plant M.plants; safety M.specs }}\n'


def listed(listing: Path) -> Iterator[Model]:
    for line in listing.read_text().splitlines()[1:]:
        name, states, whole, synthesis, guards = line.split("\t")
        path = listing.parent / name
        yield Model(path) if whole == "-" else Model(path, int(states), Times(float(whole), float(synthesis)), guards)


def found_in(folder: Path) -> Iterator[Model]:
    files = sorted(folder.resolve().rglob("*.cif"))
    imported = {
        (file.parent / name).resolve()
        for file in files
        for names in re.findall(r"(?m)^\s*import\b([^;]*);", file.read_text(errors="replace"))
        for name in re.findall(r'"(.*?)"', names)
    }
    return (Model(file) for file in files if file not in imported)


def patiently(*command: str) -> list[str]:
    return ["timeout", str(PATIENCE), *command]


def cif_command(program: str, model: Model, *options: str) -> list[str]:
    return patiently(program, str(model.path), "-o", f"{SCRATCH.name}/out.cif", "-t", "nodes", *options)


def time_cif(program: str, model: Model) -> Times:
    """Its synthesis is from building the diagrams to having the guards."""
    run = measure(cif_command(program, model, "--stats=timing"))
    phases = re.findall(
        r"(?:Convert input model|Pre synthesis|Main synthesis loop|Post synthesis) +([\d,]+) ms", run.output
    )
    return Times(run.seconds, sum(int(phase.replace(",", "")) for phase in phases) / 1000)


def counted_by_cif(program: str, model: Model) -> int | None:
    """A run of its own, since CIF does not look for the reachable states unless it is asked."""
    command = cif_command(program, model, "--forward-reach=on", "--stats=ctrl-sys-states")
    output = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    found = re.search(r"Controlled system: +exactly ([\d,]+)", output)
    return int(found[1].replace(",", "")) if found else None


@dataclass
class Race:
    whole: Run
    synthesis: float
    # None if CIF did not finish.
    peer: Times | None


def race(model: Model, program: str | None) -> Race:
    """The medians of some rounds, in each of which both tools run, so that both meet the same load."""
    wholes: list[Run] = []
    syntheses: list[float] = []
    peers: list[Times] = []
    problem = str(scratch(model.problem()))
    # To start `timeout` takes a good part of the shortest runs, so it only watches one that is not counted.
    measure(patiently(DESLOC, "run", str(model.path)))
    for _ in range(ROUNDS):
        wholes.append(measure([DESLOC, "run", str(model.path)]))
        syntheses.append(measure([DESLOC, "run", problem]).seconds)
        if program:
            try:
                peers.append(time_cif(program, model))
            except TimeoutError:
                break

    peer = None if program else model.times
    if peers:
        peer = Times(*map(statistics.median, ([one.whole for one in peers], [one.synthesis for one in peers])))
    wholes.sort(key=lambda run: run.seconds)
    return Race(wholes[len(wholes) // 2], statistics.median(syntheses), peer)


def check_states(model: Model, program: str | None, result: Race) -> None:
    expected = model.states
    if expected is None and program and result.peer:
        expected = counted_by_cif(program, model)
    # CIF counts in floating point.
    if expected is not None and not math.isclose(result.whole.size()[0], expected, rel_tol=1e-14):
        sys.exit(f"CIF disagrees on {model.path}")


def conditions_length(source: Path) -> int:
    """A part that the model has named counts once, as the summary shows it once."""
    controllers = json.loads(source.with_name("l.json").read_text())["controllers"]
    lets = [(name, text) for one in controllers for name, text in one["lets"]]
    numbered = [text for name, text in lets if re.fullmatch(r"t\d+", name)]
    named = {name: text for name, text in lets if not re.fullmatch(r"t\d+", name)}
    return sum(map(len, [*(one["condition"] for one in controllers), *numbered, *named.values()]))


def requirements_length(model: Model) -> int:
    """Of the specs as source, with the `let` lines that they use, and without indentation."""
    converted = scratch("")
    measure([DESLOC, "convert", str(model.path), str(converted)])
    source = converted.read_text()
    pieces = re.findall(r"(?ms)^spec .*?^\}", source)
    for line in reversed(re.findall(r"(?m)^let .*", source)):
        if any(re.search(rf"\b{line.split()[1]}\b", piece) for piece in pieces):
            pieces.append(line)
    return sum(len(" ".join(piece.split())) for piece in pieces)


def others_read(summary: str) -> Iterator[int]:
    for names, more in re.findall(r"  safety  (\D.*?)(?: and (\d+) more)?  ", summary.partition("allowed when")[2]):
        yield 0 if names == "-" else len(names.split(", ")) + int(more or 0)


def readability(model: Model) -> list[object]:
    source = scratch(model.problem() + 'localize Loc from Sup as conditions\nexport Loc to "l.json"')
    read = list(others_read(measure([DESLOC, "run", str(source)]).output)) or [0]
    lengths = [conditions_length(source), model.guards, requirements_length(model)]
    return [model.label(), *lengths, statistics.median_low(read), max(read)]


def cif(where: str, program: str | None = None) -> None:
    is_folder = Path(where).is_dir()
    if is_folder and not program:
        sys.exit("a folder of models needs CIF's command too")
    finished: list[Model] = []
    ratios: list[float] = []

    def speed(model: Model) -> list[object]:
        try:
            result = race(model, program)
        except TimeoutError:
            return [model.label(), f"over {PATIENCE} s", *"-" * 4]
        check_states(model, program, result)
        finished.append(model)
        ours = [model.label(), result.whole.cost()]
        alone = f"{result.synthesis:.2g} s"
        if result.peer is None:
            return [*ours, f"over {PATIENCE} s", "-", alone, "-"]
        ratios.append(result.peer.whole / result.whole.seconds)
        return [*ours, f"{result.peer.whole:.2f} s", f"{ratios[-1]:.1f}", alone, f"{result.peer.synthesis:.2g} s"]

    models = found_in(Path(where)) if is_folder else listed(Path(where))
    table(["model", "desloc run", "CIF", "times as fast", "synthesis", "CIF's"], map(speed, models))
    if ratios:
        print(f"The geometric mean is {statistics.geometric_mean(ratios):.0f} times as fast.\n")
    head = ["model", "conditions", "CIF's guards", "requirements", "others read, median", "most"]
    table(head, map(readability, finished))
