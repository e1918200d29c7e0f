"""Solves one exported problem with libFAUDES or TCT, and prints what it found and how long it computed, as JSON.

usage: peers.py faudes|faudes-live|faudes-normal|tct FOLDER

compare.py runs this in the environment that has the peers.
"""

import json
import os
import sys
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

Node = TypeVar("Node", bound=Hashable)


@dataclass
class Automaton:
    events: dict[str, bool]
    initial: int
    edges: list[dict[str, int]]
    marked: set[int]
    accept: list[tuple[set[int], set[str]]]


def parse(stored: dict[str, Any]) -> Automaton:
    names = [event["name"] for event in stored["events"]]
    edges: list[dict[str, int]] = [{} for _ in stored["states"]]
    for source, event, target in stored["transitions"]:
        edges[source][names[event]] = target
    accept = [(set(line["states"]), {names[event] for event in line["events"]}) for line in stored["accept"]]
    events = {event["name"]: event["controllable"] for event in stored["events"]}
    return Automaton(events, stored["initial"], edges, set(stored["marked"]), accept)


def load(path: Path) -> list[Automaton]:
    stored = json.loads(path.read_text())
    return [parse(one) for one in stored.get("automata", [stored])]


def explore(
    start: Node, steps: Callable[[Node], Iterable[tuple[str, Node]]]
) -> tuple[list[Node], list[dict[str, int]]]:
    nodes, numbers = [start], {start: 0}
    edges = []
    for node in nodes:
        row = {}
        for event, target in steps(node):
            if target not in numbers:
                numbers[target] = len(nodes)
                nodes.append(target)
            row[event] = numbers[target]
        edges.append(row)
    return nodes, edges


def with_one_set(parts: list[Automaton], events: dict[str, bool]) -> Automaton:
    """The product, marked each time that a round through all `accept` lines ends: libFAUDES has one Büchi set."""
    lines = [(index, line) for index, part in enumerate(parts) for line in part.accept]

    def steps(node: tuple[tuple[int, ...], int]) -> Iterable[tuple[str, tuple[tuple[int, ...], int]]]:
        states, met = node
        for event in events:
            after = [
                part.edges[at].get(event, -1) if event in part.events else at
                for part, at in zip(parts, states, strict=True)
            ]
            if -1 not in after:
                now = met % len(lines) if lines else 0
                while now < len(lines) and (states[lines[now][0]] in lines[now][1][0] or event in lines[now][1][1]):
                    now += 1
                yield event, (tuple(after), now)

    nodes, edges = explore((tuple(part.initial for part in parts), 0), steps)
    return Automaton(events, 0, edges, {at for at, node in enumerate(nodes) if node[1] == len(lines)}, [])


def generator(automaton: Automaton) -> Any:
    import faudes

    made = faudes.Generator()
    made.StateNamesEnabled(False)
    indices = {event: made.InsEvent(event) for event in automaton.events}
    for state in range(len(automaton.edges)):
        made.InsState(state + 1)
    for state, row in enumerate(automaton.edges):
        for event, target in row.items():
            made.SetTransition(state + 1, indices[event], target + 1)
    made.SetInitState(automaton.initial + 1)
    for state in automaton.marked:
        made.SetMarkedState(state + 1)
    return made


def alphabet(parts: list[Automaton]) -> dict[str, bool]:
    return {event: kind for part in parts for event, kind in part.events.items()}


def composed(plants: list[Any], specs: list[Any]) -> tuple[Any, Any]:
    """The plant and the spec as one generator each, over the same alphabet."""
    import faudes

    plant, spec = reduce(faudes.Parallel, plants), reduce(faudes.Parallel, specs)
    faudes.InvProject(spec, plant.Alphabet())
    return plant, spec


def faudes_finite(folder: Path) -> dict[str, Any]:
    import faudes

    plants, specs = load(folder / "plant.json"), load(folder / "safety.json")
    controllable = faudes.EventSet.NewFromList([event for event, kind in alphabet(plants).items() if kind])
    plant_parts, spec_parts = list(map(generator, plants)), list(map(generator, specs))
    supervisor = faudes.Generator()
    supervisor.StateNamesEnabled(False)
    start = time.perf_counter()
    plant, spec = composed(plant_parts, spec_parts)
    faudes.SupCon(plant, controllable, spec, supervisor)
    return {"seconds": time.perf_counter() - start, "size": [supervisor.Size(), supervisor.TransRelSize()]}


def faudes_normal(folder: Path) -> dict[str, Any]:
    """With unobservable events. The two supervisors may differ in their states, so their languages are compared."""
    import faudes

    plants, specs = load(folder / "plant.json"), load(folder / "safety.json")
    stored = json.loads((folder / "sup.json").read_text())["safety"]
    seen = [event for event in stored["events"] if not event.get("unobservable")]
    observable = faudes.EventSet.NewFromList([event["name"] for event in seen])
    controllable = faudes.EventSet.NewFromList([event["name"] for event in seen if event["controllable"]])
    plant_parts, spec_parts = list(map(generator, plants)), list(map(generator, specs))
    supervisor = faudes.Generator()
    supervisor.StateNamesEnabled(False)
    start = time.perf_counter()
    plant, spec = composed(plant_parts, spec_parts)
    faudes.SupConNorm(plant, controllable, observable, spec, supervisor)
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "agrees": bool(faudes.LanguageEquality(supervisor, generator(parse(stored))))}


def faudes_live(folder: Path) -> dict[str, Any]:
    """Only the liveness stage is timed. Supervisors differ, but each has to stay within the supremal language."""
    import faudes

    safe, specs = load(folder / "safe.json"), load(folder / "liveness.json")
    events = alphabet(safe)
    controllable = faudes.EventSet.NewFromList([event for event, kind in events.items() if kind])
    plant, spec, loop = (
        generator(with_one_set(safe, events)),
        generator(with_one_set(specs, events)),
        faudes.Generator(),
    )
    loop.StateNamesEnabled(False)
    start = time.perf_counter()
    faudes.BuechiCon(plant, controllable, spec, loop)
    seconds = time.perf_counter() - start
    supremal = generator(load(folder / "supremal.json")[0])
    for one in (loop, supremal):
        faudes.MarkAllStates(one)
    return {"seconds": seconds, "agrees": loop.Size() > 0 and bool(faudes.LanguageInclusion(loop, supremal))}


def tct(folder: Path) -> dict[str, Any]:
    """Synthesis, and localization by agent with marking."""
    import pitct

    plants, specs = load(folder / "plant.json"), load(folder / "safety.json")
    events = alphabet(plants)
    # By name. In the order of declaration, PiTCT 1.0.8 finds only 642 of the 4184 states of cluster_tool 4.
    numbers = {event: 2 * at + (1 if kind else 2) for at, (event, kind) in enumerate(sorted(events.items()))}
    specs.append(Automaton(events, 0, [dict.fromkeys(events, 0)], {0}, []))
    os.chdir(folder)
    pitct.init("tct")

    def create(name: str, automaton: Automaton) -> str:
        nodes, edges = explore(automaton.initial, lambda state: automaton.edges[state].items())
        steps = [(state, numbers[event], to) for state, row in enumerate(edges) for event, to in row.items()]
        pitct.create(name, len(nodes), steps, [at for at, node in enumerate(nodes) if node in automaton.marked])
        return name

    plant_names = [create(f"G{at}", one) for at, one in enumerate(plants)]
    spec_names = [create(f"E{at}", one) for at, one in enumerate(specs)]
    agents = [name for name, one in zip(plant_names, plants, strict=True) if any(one.events.values())]
    start = time.perf_counter()
    pitct.sync("PLANT", *plant_names)
    pitct.sync("SPEC", *spec_names)
    pitct.supcon("SUP", "PLANT", "SPEC")
    pitct.localize([f"LOC{agent}" for agent in agents], "PLANT", "SUP", agents)
    seconds = time.perf_counter() - start
    local = sum(pitct.statenum(f"LOC{agent}") for agent in agents)
    return {"seconds": seconds, "size": [pitct.statenum("SUP"), pitct.transnum("SUP")], "local": local}


if __name__ == "__main__":
    solvers = {"faudes": faudes_finite, "faudes-live": faudes_live, "faudes-normal": faudes_normal, "tct": tct}
    print(json.dumps(solvers[sys.argv[1]](Path(sys.argv[2]))))
