"""BFS and shortest paths beside GAPBS and Wasp."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import mean

import gap_peers
from figures import VERSUS, duration, heading, line, ratio, versus
from gap_peers import Peer, numbers, trial_seconds
from workbench import WEIGHTS, Finished, Run, Workbench, require_equal, warm

TRIAL_SOURCES = {"bfs": 8, "sssp": 2}
CHECKED_SOURCES = 12
# Where the search for each peer's best delta starts.
FIRST_DELTA: dict[str, float] = {"kronecker": 1, "uniform": 2, "grid": 16384, "floating": 0.004}


@dataclass
class Case:
    label: str
    graph: Path
    sources: int
    first_delta: float
    floating: bool = False


def main_cases(bench: Workbench, options: Namespace) -> list[Case]:
    return [
        Case(kind, bench.graph(kind, options.scale), options.sources, FIRST_DELTA[kind])
        for kind in WEIGHTS
    ]


def other_cases(bench: Workbench, options: Namespace) -> list[Case]:
    scale, sources = options.scale, options.other_sources
    real = bench.graph("kronecker", scale, weights="0.0:1.0")
    return [
        Case("uniform, seed 2", bench.graph("uniform", scale, "--seed=2"), sources, 2),
        Case("grid, seed 2", bench.graph("grid", scale, "--seed=2"), sources, FIRST_DELTA["grid"]),
        Case("kronecker, directed", bench.graph("kronecker", scale, "--directed"), sources, 1),
        Case("kronecker, floating", real, sources, FIRST_DELTA["floating"], floating=True),
    ]


def fastest_peer(
    options: Namespace, algorithm: str, case: Case, sources: list[int], listing: Path
) -> tuple[Peer, list[object]]:
    """The peer that wins a trial at its best settings, and the options that run all the sources."""
    listing.write_text("".join(f"{source}\n" for source in sources))
    found: list[tuple[Peer, list[object]]] = []
    if algorithm == "bfs" or not case.floating:
        gapbs = gap_peers.gapbs(options.gapbs, algorithm, case.graph, options.threads)
        found.append((gapbs, ["-n"]))
    if algorithm == "sssp" and options.wasp:
        wasp = gap_peers.wasp(options.wasp, case.graph, case.floating, options.threads)
        found.append((wasp, ["-s", listing, "-S"]))
    tried = []
    for peer, count_option in found:
        trial = [*count_option, min(TRIAL_SOURCES[algorithm], len(sources))]
        if algorithm == "bfs":
            best = peer.in_best_environment(trial)
        else:
            first = ["-d", case.first_delta, *trial]
            best = peer.in_best_environment(first).with_best_delta(case.first_delta, trial)
        tried.append((best.seconds(trial), best, [*count_option, len(sources)]))
    return min(tried, key=lambda entry: entry[0])[1:]


def compare_case(bench: Workbench, options: Namespace, algorithm: str, case: Case) -> None:
    sources = gap_peers.gapbs_sources(options.gapbs, case.graph, case.sources, options.threads)
    peer, everything = fastest_peer(options, algorithm, case, sources, bench.results / "sources")
    warm(peer.command[2])
    theirs = peer(*everything, "-a")
    listed = f"{algorithm}.sources={','.join(map(str, sources))}"
    ours = bench.run(case.graph, algorithm, listed)
    # The peers tell only how far a search reached: GAPBS for its last source, Wasp for each.
    reached = [int(n) for n in numbers(r"Tree (?:has|reaches) (\d+) nodes", theirs)]
    require_equal("vertices reached", list(ours["result/reached"][-len(reached) :]), reached)
    # Enough sources for the same layout, with each answer checked by its certificate.
    few = f"{algorithm}.sources={','.join(map(str, sources[:CHECKED_SOURCES]))}"
    checked = bench.run(case.graph, algorithm, few, "verify=true")
    require_equal("verification", checked.attribute("verified"), "full")
    line(
        case.label,
        len(sources),
        *versus(ours.per_search(), peer.name, trial_seconds(theirs)),
        duration(ours.phase("distribute") + ours.phase("prepare")),
        ratio([ours.seconds], [theirs.seconds]),
    )


def compare_searches(bench: Workbench, options: Namespace, algorithm: str, others: bool) -> None:
    columns = ["graph", "sources", *VERSUS, "preparation", "whole job, times faster"]
    heading(f"{algorithm}, per search{', on other graphs' if others else ''}", *columns)
    for case in (other_cases if others else main_cases)(bench, options):
        if not case.floating or (algorithm == "sssp" and options.wasp):
            compare_case(bench, options, algorithm, case)


def repeated(count: int, run: Callable[[], Run | Finished]) -> list[float]:
    """Wall times after one run that is not counted: memory that has lain idle is slow to touch."""
    return [run().seconds for _ in range(count + 1)][1:]


def compare_one_source_jobs(bench: Workbench, options: Namespace) -> None:
    columns = ["save = all", "save = summary", "peer", "its time", "all", "summary"]
    heading("A whole one-source bfs job, start to exit: times, and times faster", "graph", *columns)
    for kind in WEIGHTS:
        graph = bench.graph(kind, options.scale, weights="")
        (source,) = gap_peers.gapbs_sources(options.gapbs, graph, 1, options.threads)
        ours = [
            repeated(
                options.repeats, partial(bench.run, graph, "bfs", f"bfs.sources={source}", save)
            )
            for save in ("save=all", "save=summary")
        ]
        for peer in gap_peers.gapbs(
            options.gapbs, "bfs", graph, options.threads
        ).in_each_environment():
            theirs = repeated(options.repeats, partial(peer, "-n", 1, "-r", source))
            times = [duration(mean(side)) for side in ours]
            ratios = [ratio(side, theirs) for side in ours]
            line(kind, *times, peer.name, duration(mean(theirs)), *ratios)
