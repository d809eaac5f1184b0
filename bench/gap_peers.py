"""Running GAPBS and Wasp, which share a graph format and a style of output."""

import re
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

import h5py
import numpy as np
import scipy.sparse
from workbench import Finished, execute, warm

# Each peer is tried in both, since none asks for huge pages or binds its threads itself.
ENVIRONMENTS: dict[str, dict[str, str]] = {
    "": {},
    ", huge pages": {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1", "OMP_PROC_BIND": "true"},
}


TRIALS: dict[str, float] = {}


def serialised(graph: Path, weighted: bool) -> Path:
    """The same graph in the peers' own binary format, their fastest to load."""
    path = graph.with_suffix(".wsg" if weighted else ".sg")
    if path.exists():
        return warm(path)
    with h5py.File(graph) as file:
        directed, indptr, indices = (
            bool(file.attrs["directed"]),
            file["indptr"][:],
            file["indices"][:],
        )
        data = file["data"][:] if weighted else np.ones(len(indices), dtype=np.int8)
    if data.dtype.kind == "f":
        data = data.astype(np.float32).view(np.int32)
    matrix = scipy.sparse.csr_matrix((data, indices, indptr), shape=(len(indptr) - 1,) * 2)
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as out:
        out.write(bytes([directed]))
        np.array([len(indices), len(indptr) - 1], dtype=np.int64).tofile(out)
        for side in [matrix, matrix.tocsc()] if directed else [matrix]:
            side.indptr.astype(np.int64).tofile(out)
            columns = [side.indices, side.data] if weighted else [side.indices]
            np.column_stack(columns).astype(np.int32, copy=False).tofile(out)
    return unfinished.rename(path)


def numbers(pattern: str, finished: Finished) -> list[float]:
    return [float(found) for found in re.findall(pattern, finished.output)]


def trial_seconds(finished: Finished) -> list[float]:
    return numbers(r"Trial Time:\s+([\d.]+)", finished)


@dataclass
class Peer:
    """One program on one graph, with the options and environment that suit it."""

    name: str
    command: list[Any]
    env: dict[str, str]

    def __call__(self, *options: Any) -> Finished:
        return execute([*self.command, *options], self.env)

    def seconds(self, trial: list[Any]) -> float:
        """The mean of a trial, which is run only once."""
        key = repr((sorted(map(str, [*self.command, *trial])), self.env))
        if key not in TRIALS:
            TRIALS[key] = mean(trial_seconds(self(*trial)))
        return TRIALS[key]

    def in_each_environment(self) -> list["Peer"]:
        return [
            Peer(self.name + label, self.command, self.env | env)
            for label, env in ENVIRONMENTS.items()
        ]

    def in_best_environment(self, trial: list[Any]) -> "Peer":
        return min(self.in_each_environment(), key=lambda peer: peer.seconds(trial))

    def with_delta(self, delta: float) -> "Peer":
        return Peer(f"{self.name}, delta {delta:g}", [*self.command, "-d", delta], self.env)

    def with_best_delta(self, first_guess: float, trial: list[Any]) -> "Peer":
        """Walks by factors of two from the guess, for as long as that helps."""
        whole = isinstance(first_guess, int)
        timed = {first_guess: self.with_delta(first_guess).seconds(trial)}
        for factor in (2, 0.5):
            best = min(timed, key=timed.__getitem__)
            while (
                delta := int(best * factor) if whole else best * factor
            ) > 0 and delta not in timed:
                timed[delta] = self.with_delta(delta).seconds(trial)
                if timed[delta] >= timed[best]:
                    break
                best = delta
        return self.with_delta(min(timed, key=timed.__getitem__))


def gapbs(folder: Path, kernel: str, graph: Path, threads: int) -> Peer:
    file = serialised(graph, weighted=kernel == "sssp")
    return Peer("GAPBS", [folder / kernel, "-f", file], {"OMP_NUM_THREADS": str(threads)})


def wasp(folder: Path, graph: Path, floating: bool, threads: int) -> Peer:
    program = folder / ("sssp-float" if floating else "sssp-int32")
    command = [program, "-f", serialised(graph, weighted=True), "-n", 1]
    return Peer("Wasp", command, {"OMP_NUM_THREADS": str(threads)})


def gapbs_sources(folder: Path, graph: Path, count: int, threads: int) -> list[int]:
    """GAPBS takes no list of sources but always draws the same, so everyone else takes its list."""
    logged = gapbs(folder, "bfs", graph, threads)("-l", "-n", count)
    return [int(source) for source in numbers(r"Source:?\s+(\d+)", logged)]
