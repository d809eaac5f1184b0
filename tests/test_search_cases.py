"""bfs and sssp on inputs whose answers are known."""

import numpy as np
import pytest
from graphs import write_graph
from program import public_file
from searches import UNREACHABLE, check_cycle, check_search, distances

INF = np.inf
SHAPES = "threads=1,2"
on_rank_counts = pytest.mark.parametrize("ranks", [1, 2, 3, 5])

# name: (edges, directed, distances from 0)
WITHOUT_NEGATIVES = {
    "zero": ("0 1 0 / 1 2 4 / 0 2 5", False, [0, 0, 4]),
    "repeated": ("0 1 7 / 0 1 3 / 0 1 9", True, [0, 3]),
    "wide": ("0 1 4000000000 / 1 2 4000000001", False, [0, 4000000000, 8000000001]),
    "widened": ("0 1 2000000000 / 1 2 2000000000 / 2 3 2000000000", True, [0, 2e9, 4e9, 6e9]),
    "single": ("0 1", True, [0, 1]),
    "zero-ring": ("0 1 1 / 1 2 0 / 2 3 0 / 3 1 0 / 3 3 0", True, [0, 1, 1, 1]),
}
WITH_NEGATIVES = {
    "shortcut": ("0 1 2 / 0 2 5 / 2 1 -4 / 1 3 1", True, [0, 1, 5, 2]),
    "cycle-elsewhere": ("0 1 2 / 2 3 -3 / 3 2 1 / 3 1 1", True, [0, 2, INF, INF]),
    "rounding": ("0 1 0.3 / 1 2 0.6 / 2 0 -0.9", True, [0, 0.3, 0.3 + 0.6]),
}


def write_cases(gb, cases):
    for name, (edges, directed, _) in cases.items():
        write_graph(gb.folder / f"{name}.h5", edges, directed=directed)
    return "graph=" + ",".join(f"{name}.h5" for name in cases)


@on_rank_counts
@pytest.mark.parametrize(
    ("cases", "methods"),
    [(WITHOUT_NEGATIVES, "delta-stepping,bellman-ford,spmv"), (WITH_NEGATIVES, "auto,spmv")],
    ids=["plain", "negative"],
)
def test_small_distances(gb, ranks, cases, methods):
    settings = ["algorithm=sssp", "sssp.sources=0", f"sssp.method={methods}", SHAPES]
    results = gb.run(write_cases(gb, cases), *settings, ranks=ranks)
    assert len(results) == 2 * len(cases) * len(methods.split(","))
    for result in results:
        assert result.attrs["verified"] == "full"
        assert distances(result)[0].tolist() == cases[result.graph.stem][2], result
        if cases is WITHOUT_NEGATIVES:
            check_search(result)


@on_rank_counts
def test_negative_cycles_are_answers(gb, ranks):
    cases = {
        "pair": ("0 1 2 / 2 3 -3 / 3 2 1 / 3 1 1", True, ([2, 3], -2, 2)),
        "undirected": ("0 1 3 / 1 2 -1", False, ([1, 2], -2, 0)),
        "loop": ("0 1 1 / 1 2 1 / 2 2 -5", True, ([2], -5, 0)),
        "slight": ("0 1 0.25 / 1 2 0.5 / 2 0 -0.7500000001", True, ([0, 1, 2], -1e-10, 0)),
    }
    settings = ["algorithm=sssp", "sssp.sources=0,2", "sssp.method=auto,spmv", SHAPES]
    results = gb.run(write_cases(gb, cases), *settings, "policy=balanced,replicated", ranks=ranks)
    for result in results:
        cycle, weight, source = cases[result.graph.stem][2]
        assert result.attrs["status"] == "negative-cycle"
        assert (result["cycle"].tolist(), result["cycle_source"]) == (cycle, source)
        assert result["cycle_weight"] == pytest.approx(weight, rel=1e-5)
    shown = gb("show", next(r for r in results if r.graph.stem == "undirected").path).stdout
    assert "1 -> 2 -> 1" in shown
    assert "undirected negative edge" in shown


@pytest.mark.parametrize("ranks", [None, 3])
def test_cycle_is_found_long_before_n_rounds(gb, ranks):
    gb("generate", "connected", "g.h5", "--scale", 14, "--weights", "-3:10", "--negative-cycle")
    result = gb.run_one("graph=g.h5", "algorithm=sssp", "sssp.sources=0", ranks=ranks)
    check_cycle(result)
    assert result["/counters/rounds"][0] < 200


@on_rank_counts
def test_graph_without_edges(gb, ranks):
    write_graph(gb.folder / "g.h5", [], vertices=3)
    for result in gb.run("graph=g.h5", "algorithm=bfs,sssp", SHAPES, ranks=ranks):
        assert sorted(distances(result)[0]) == [0, INF, INF]
        assert result["reached"].tolist() == [1]


def test_delta_stepping_names_the_negative_edge(gb):
    write_graph(gb.folder / "g.h5", WITH_NEGATIVES["shortcut"][0], ids=[10, 11, 12, 13])
    message = gb.error("run", "graph=g.h5", "algorithm=sssp", "sssp.method=delta-stepping", ranks=3)
    assert "12 -> 11 weighs -4" in message
    assert "bellman-ford" in message


def test_unknown_source_gives_the_range_of_ids(gb):
    write_graph(gb.folder / "g.h5", "0 1 / 1 2", ids=[1, 2, 3])
    assert "from 1 to 3" in gb.error("run", "graph=g.h5", "algorithm=bfs", "bfs.sources=0")


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("weight", [2**62, -(2**62) - 1, 1e308], ids=["up", "down", "real"])
def test_overflow_is_an_error(gb, ranks, weight):
    write_graph(gb.folder / "g.h5", [(0, 1, weight), (1, 2, weight), (2, 3, weight)])
    message = gb.error(
        "run", "graph=g.h5", "algorithm=sssp", "sssp.sources=0", status=1, ranks=ranks
    )
    assert "overflows" in message
    assert not list(gb.folder.glob("results/*.h5"))


def test_overflow_on_a_longer_way_is_none(gb):
    write_graph(gb.folder / "g.h5", [(0, 1, 2**62), (1, 2, 2**62), (0, 2, 7), (3, 0, 1)])
    result = gb.run_one("graph=g.h5", "algorithm=sssp", "sssp.sources=0")
    assert result["distance"].tolist() == [[0, 2**62, 7, UNREACHABLE]]


@on_rank_counts
def test_roads_of_rome(gb, ranks):
    gb("import", public_file("rome99.gr"), "g.h5")
    settings = ["algorithm=sssp", "sssp.sources=1", "sssp.method=auto,bellman-ford,spmv", SHAPES]
    for result in gb.run("graph=g.h5", *settings, ranks=ranks):
        found = result["distance"][0]
        assert (result["reached"][0], found.sum(), found.max()) == (3353, 116006476, 69102)


@on_rank_counts
def test_wikipedia_votes(gb, ranks):
    gb("import", public_file("wiki-Vote.txt.gz"), "g.h5")
    settings = ["algorithm=bfs", "bfs.sources=30", "bfs.method=auto,top-down", SHAPES]
    for result in gb.run("graph=g.h5", *settings, ranks=ranks):
        found = result["level"][0]
        assert (result["reached"][0], found.max(), found[found >= 0].sum()) == (2316, 5, 6920)


@on_rank_counts
def test_bitcoin_ratings_have_a_negative_cycle(gb, ranks):
    gb("import", public_file("soc-sign-bitcoinalpha.csv"), "g.h5")
    for result in gb.run("graph=g.h5", "algorithm=sssp", "sssp.sources=1", SHAPES, ranks=ranks):
        check_cycle(result)


@on_rank_counts
@pytest.mark.parametrize(("kind", "source"), [("directed", 1), ("undirected", 2)])
def test_graphalytics_outputs(gb, ranks, kind, source):
    gb("import", public_file(f"graphalytics/example-{kind}.e"), "g.h5", f"--{kind}")
    settings = ["algorithm=bfs,sssp", f"bfs.sources={source}", f"sssp.sources={source}", SHAPES]
    for result in gb.run("graph=g.h5", *settings, ranks=ranks):
        name = f"graphalytics/example-{kind}-{result.attrs['algorithm'].upper()}"
        ids, published = np.loadtxt(public_file(name), unpack=True)
        assert (result["/ids"] == ids).all()
        np.testing.assert_allclose(distances(result)[0], np.where(published > 1e18, INF, published))
