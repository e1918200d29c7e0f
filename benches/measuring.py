"""Runs commands, measures their time and memory, and prints tables."""

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DESLOC = str(ROOT / "target/release/desloc")
SCRATCH = tempfile.TemporaryDirectory()
TIMED_OUT = 124


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str

    def size(self) -> list[int]:
        found = re.search(r"safety +(\d+) states?, (\d+)", self.output)
        assert found, self.output
        return [int(number) for number in found.groups()]

    def controllers(self) -> str:
        found = re.search(r"with (\d+) states in all( and \d+ guards?)?", self.output)
        assert found, self.output
        return found[1] + (found[2] or "")

    def cost(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


def measure(command: list[str]) -> Run:
    """The whole process. GNU time gives its peak memory, which a child of Python would inherit from its parent."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode == TIMED_OUT:
        raise TimeoutError
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return Run(seconds, int(done.stderr.split()[-1]) / 1024, done.stdout)


def median(command: list[str]) -> Run:
    """Of five runs, if one takes under a second."""
    first = measure(command)
    runs = [first] + [measure(command) for _ in range(4 if first.seconds < 1 else 0)]
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def scratch(text: str) -> Path:
    path = Path(tempfile.mkdtemp(dir=SCRATCH.name)) / "model.des"
    path.write_text(text)
    return path


def within(seconds: int, *arguments: str) -> Run | None:
    try:
        return measure(["timeout", str(seconds), DESLOC, "run", *arguments])
    except TimeoutError:
        return None


def table(head: list[str], rows: Iterable[list[object]]) -> None:
    print("| " + " | ".join(head) + " |\n|" + "---|" * len(head))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
