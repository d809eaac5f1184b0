"""The algorithms without sources, Bellman-Ford and import, each beside its peers."""

import json
import re
from argparse import Namespace
from pathlib import Path
from statistics import mean
from typing import Any

import gap_peers
import h5py
import numpy as np
from figures import VERSUS, duration, heading, line, versus
from gap_peers import numbers, trial_seconds
from workbench import ROOT, WEIGHTS, Run, Workbench, execute, require_equal, warm

PAGERANK_ITERATIONS = 20
GNU_TIME = ["time", "-f", "peak %M"]


def preparation(run: Run) -> float:
    return run.phase("distribute") + run.phase("prepare")


def python_peer(options: Namespace, name: str, graph: Path) -> dict[str, Any]:
    script = ROOT / "bench" / "python_peers.py"
    finished = execute([options.python, script, name, graph, options.threads])
    answer: dict[str, Any] = json.loads(finished.output.splitlines()[-1])
    return answer


def compare_components(bench: Workbench, options: Namespace) -> None:
    heading("Components", "graph", *VERSUS, "preparation")
    for kind in WEIGHTS:
        graph = bench.graph(kind, options.scale)
        peer = gap_peers.gapbs(options.gapbs, "cc", graph, options.threads).in_best_environment(
            ["-n", 3]
        )
        theirs = peer("-n", options.repeats, "-a")
        ours = bench.run(graph, "wcc", f"repeats={options.repeats}", "verify=true")
        require_equal("components", [ours["result/components"]], numbers(r"are (\d+) comp", theirs))
        line(
            kind,
            *versus(ours.per_repeat(), peer.name, trial_seconds(theirs)),
            duration(preparation(ours)),
        )


def require_same_ranks(bench: Workbench, peer: gap_peers.Peer, graph: Path) -> None:
    """GAPBS lets the rank of sinks leak, so what it converges to is in proportion to ours."""
    printed = peer("-n", 1, "-i", 200, "-t", 1e-4, "-a").output
    top = re.findall(r"^(\d+):([\d.e+-]+)$", printed, re.MULTILINE)
    ours = bench.run(graph, "pagerank", "pagerank.tolerance=1e-5", checked=True)["result/rank"]
    shares = ours[[int(v) for v, _ in top]] / [float(rank) for _, rank in top]
    require_equal("the top ranks' proportions", bool(np.ptp(shares) < 0.005 * shares.mean()), True)


def compare_pagerank(bench: Workbench, options: Namespace) -> None:
    heading(f"PageRank, per iteration of {PAGERANK_ITERATIONS}", "graph", *VERSUS, "preparation")
    for kind in WEIGHTS:
        graph = bench.graph(kind, options.scale)
        peer = gap_peers.gapbs(options.gapbs, "pr", graph, options.threads)
        peer = peer.in_best_environment(["-n", 1, "-i", 3, "-t", 0])
        theirs = peer("-n", 2, "-i", PAGERANK_ITERATIONS, "-t", 0)
        ours = bench.run(
            graph, "pagerank", f"pagerank.iterations={PAGERANK_ITERATIONS}", "repeats=2"
        )
        require_same_ranks(bench, peer, graph)
        each = [
            [s / PAGERANK_ITERATIONS for s in side]
            for side in (ours.per_repeat(), trial_seconds(theirs))
        ]
        line(kind, *versus(each[0], peer.name, each[1]), duration(preparation(ours)))


def compare_forests(bench: Workbench, options: Namespace) -> None:
    """The slower peers take many minutes at full size, so a smaller graph picks the fastest."""
    small = options.scale - 4
    heading(
        "Spanning forest, with its preparation", "graph", *VERSUS, f"the peers at scale {small}"
    )
    for kind in WEIGHTS:
        trial = {
            name: python_peer(options, f"forest-{name.lower()}", bench.graph(kind, small))[
                "seconds"
            ]
            for name in ("NetworKit", "igraph", "SciPy")
        }
        best, graph = min(trial, key=trial.__getitem__), bench.graph(kind, options.scale)
        theirs = python_peer(options, f"forest-{best.lower()}", graph)
        ours = bench.run(graph, "mst", f"repeats={options.repeats}")
        require_equal("the forest's weight", ours["result/total_weight"], theirs["value"])
        whole = [compute + preparation(ours) for compute in ours.per_repeat()]
        peers = ", ".join(f"{name} {duration(seconds)}" for name, seconds in trial.items())
        line(kind, *versus(whole, best, [theirs["seconds"]]), peers)


def compare_closeness(bench: Workbench, options: Namespace) -> None:
    heading("Exact closeness by hops, with its preparation", "graph", *VERSUS)
    scale = options.scale - 6
    graph = bench.graph("kronecker", scale, weights="")
    theirs = python_peer(options, "closeness-networkit", graph)
    ours = bench.run(graph, "closeness", f"repeats={options.repeats}", checked=True)
    require_equal(
        "closeness", np.allclose(ours["result/closeness"], theirs["value"], rtol=1e-9), True
    )
    whole = [compute + preparation(ours) for compute in ours.per_repeat()]
    line(f"kronecker, scale {scale}", *versus(whole, "NetworKit", [theirs["seconds"]]))


def compare_bellman_ford(bench: Workbench, options: Namespace) -> None:
    heading("Bellman-Ford, with its preparation", "graph", *VERSUS)
    driver = bench.results / "lemon_bellman_ford"
    flags = [
        "-O3",
        "-march=native",
        "-DNDEBUG",
        f"-I{options.lemon}/include",
        f"-L{options.lemon}/lib",
    ]
    execute(["c++", *flags, ROOT / "bench" / "lemon_bellman_ford.cpp", "-o", driver, "-llemon"])
    for extra in ([], ["--negative-cycle"]):
        graph = bench.graph("connected", options.scale - 2, *extra, weights="-3:10")
        file = gap_peers.serialised(graph, weighted=True)
        runs = [execute([driver, file], env) for env in gap_peers.ENVIRONMENTS.values()]
        theirs = min(runs, key=lambda finished: mean(trial_seconds(finished)))
        ours = bench.run(graph, "sssp", "sssp.sources=0", f"repeats={options.repeats}", "save=all")
        found = "negative cycle" if extra else f"distances sum to {ours['result/distance'].sum()}"
        require_equal("the status", ours.attribute("status"), "negative-cycle" if extra else "ok")
        require_equal("Bellman-Ford", found, theirs.output.splitlines()[-1])
        whole = [compute + preparation(ours) for compute in ours.per_repeat()]
        label = f"connected, scale {options.scale - 2}" + (", planted cycle" if extra else "")
        line(label, *versus(whole, "LEMON", [mean(trial_seconds(theirs))]))


def write_edge_list(bench: Workbench, scale: int) -> Path:
    path = bench.folder / f"kronecker-{scale}.el"
    if not path.exists():
        execute([bench.program, "export", bench.graph("kronecker", scale, "--directed"), f"{path}"])
    return warm(path)


def compare_import(bench: Workbench, options: Namespace) -> None:
    heading("Import of an edge list", "size", *VERSUS, "peak memory", "its peak")
    threads = {"OMP_NUM_THREADS": str(options.threads)}
    for scale in (options.scale - 3, options.scale):
        text, graph = write_edge_list(bench, scale), bench.results / "imported.h5"
        ours = [
            execute([*GNU_TIME, bench.program, "import", text, graph], threads) for _ in range(2)
        ]
        convert = [options.gapbs / "converter", "-f", text, "-b", bench.results / "converted.sg"]
        runs = [
            execute([*GNU_TIME, *convert], threads | env) for env in gap_peers.ENVIRONMENTS.values()
        ]
        theirs = min(runs, key=lambda finished: finished.seconds)
        with h5py.File(graph) as file:
            require_equal(
                "edges", [len(file["indices"])], numbers(r"and (\d+) directed edges", theirs)
            )
        line(
            f"{text.stat().st_size / 1e9:.2f} GB",
            *versus([run.seconds for run in ours], "GAPBS converter", [theirs.seconds]),
            *(f"{numbers('peak ([0-9]+)', run)[-1] / 1024:.0f} MiB" for run in (ours[0], theirs)),
        )
