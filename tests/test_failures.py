"""An allocation or a file operation fails on one rank, at each site in turn.

These take a sample of the sites; set GRAPHBATCH_ALL_SITES=1 to take them all."""

import re
import shutil

import h5py
import pytest
from graphs import random_edges
from injection import ALLOCATIONS, at, sample, sites_of

COMMANDS = {
    "run": ["run", "graph=g.h5", "algorithm=sssp", "sssp.sources=random:2", "policy=cyclic"]
    + ["threads=1", "output=out"],
    "import": ["import", "g.txt", "out/g.h5", "--undirected"],
}
SECONDS_TO_END = 30


def checksums(folder):
    found = {}
    for path in folder.glob("*.h5"):
        with h5py.File(path) as file:
            names = []
            file.visit(names.append)
            found[path.name] = file.attrs["checksum"], names
    return found


def failing_runs(gb, command, wanted, count):
    """Yields each site and its run, which has left the right file or none, and no draft."""
    edges = random_edges(1, 60, 400, (1, 10**9))
    (gb.folder / "g.txt").write_text("".join(f"v{u} v{v} {w}\n" for u, v, w in edges))
    gb("import", "g.txt", "g.h5")
    output = gb.folder / "out"
    output.mkdir()
    sites = sites_of(gb, *command, ranks=2)
    right = checksums(output)
    for site in sample([s for s in sites if wanted(s)], count):
        shutil.rmtree(output)
        output.mkdir()
        ended = gb(*command, ranks=2, env=at(site), status=None, timeout=SECONDS_TO_END)
        story = f"{site}: exit {ended.returncode}\n{ended.stderr}"
        assert "injected" in ended.stderr, story
        assert ended.stderr.count("graphbatch: error:") == (ended.returncode != 0), story
        assert checksums(output) in ([right] if ended.returncode == 0 else [right, {}]), story
        assert not list(output.glob(".*.tmp")), story
        yield ended, story


@pytest.mark.parametrize("command", COMMANDS)
def test_a_failed_allocation_ends_every_rank(gb, command):
    for ended, story in failing_runs(gb, COMMANDS[command], lambda s: s.function in ALLOCATIONS, 4):
        assert ended.returncode == 1, story
        assert re.search(r"out of memory: [\d.]+ \w+ more .* more ranks", ended.stderr), story


@pytest.mark.parametrize(
    ("command", "rank", "count"),
    [("run", "0", 5), ("run", "1", 8), ("import", "0", 3), ("import", "1", 3)],
)
def test_a_failed_file_operation_ends_every_rank_or_does_no_harm(gb, command, rank, count):
    def wanted(site):
        return site.rank == rank and site.function not in ALLOCATIONS

    for ended, story in failing_runs(gb, COMMANDS[command], wanted, count):
        assert ended.returncode in (0, 1, 2), story
        assert ended.returncode == 0 or "Input/output error" in ended.stderr, story
