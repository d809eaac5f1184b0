"""The top vertices by neighbours of each colour."""

import h5py
import numpy as np
import pytest
import scipy.sparse
from graphs import read_matrix, write_graph
from program import public_file
from whole_graph import (
    import_public,
    on_many_ranks,
    rejection,
    run_under_every_policy,
    to_networkx,
    write_awkward_graphs,
)


def colors_of(path):
    with h5py.File(path) as file:
        return file["colors"][:]


def networkx_rankings(path):
    """For each colour, all vertices as (vertex, score), best first."""
    graph, colors = to_networkx(path).to_undirected(), colors_of(path).tolist()
    rankings = {}
    for color in sorted(set(colors) - {-1}):
        scores = {v: sum(colors[u] == color for u in graph[v] if u != v) for v in graph}
        rankings[color] = sorted(scores.items(), key=lambda entry: (-entry[1], entry[0]))
    return rankings


def stored_rankings(result):
    tables = (result[name].tolist() for name in ("colors", "top", "score"))
    return {c: list(zip(top, score, strict=True)) for c, top, score in zip(*tables, strict=True)}


@on_many_ranks
def test_every_policy_agrees_with_networkx(gb, ranks):
    graphs = write_awkward_graphs(gb.folder, ranks)
    expected = {graph.name: networkx_rankings(graph) for graph in graphs}
    top = 4 if ranks in (1, 3, 6) else 70  # the longer lists run out of vertices that score
    settings = "algorithm=color-degree", f"color-degree.top={top}"
    for result in run_under_every_policy(gb, graphs, ranks, *settings):
        rankings = expected[result.graph.name]
        assert stored_rankings(result) == {c: rankings[c][:top] for c in rankings}, result
        assert result["colors"].tolist() == list(rankings)


@pytest.mark.parametrize(("ranks", "colors"), [(4, 10000), (1, 100000)])
def test_many_colours(gb, ranks, colors):
    vertices = 2**17 + 2**14  # on four ranks, the split lists travel in more than one round
    gb("generate", "uniform", "g.h5", "--vertices", vertices, "--colors", colors)
    sweep = "graph=g.h5", "policy=grid", "threads=2", "color-degree.top=3"
    result = gb.run_one("algorithm=color-degree", *sweep, ranks=ranks)
    assert result["/counters/peak_memory"].max() < vertices * 10000 / 4

    palette, color = np.unique(colors_of(result.graph), return_inverse=True)
    edges = read_matrix(result.graph).tocoo()
    ones = (edges.row != edges.col).astype(int)
    scores = scipy.sparse.csr_matrix((ones, (color[edges.col], edges.row)))
    starts, scores = scores.indptr[:-1], scores.tocoo()
    best = np.lexsort((scores.col, -scores.data, scores.row))[starts[:, None] + np.arange(3)]
    assert np.array_equal(result["colors"], palette)
    assert np.array_equal(result["top"], scores.col[best])
    assert np.array_equal(result["score"], scores.data[best])


def test_email_departments(gb):
    labels = public_file("email-Eu-core-department-labels.txt")
    graph = import_public(gb, "email-Eu-core.txt", "--colors", labels)
    result = gb.run_one(f"graph={graph}", "algorithm=color-degree", "color-degree.top=3", ranks=2)
    assert stored_rankings(result)[0] == [(191, 35), (180, 32), (342, 30)]
    assert stored_rankings(result)[4] == [(129, 59), (493, 47), (168, 43)]


def test_a_graph_without_colours_is_refused(gb):
    write_graph(gb.folder / "g.h5", "0 1")
    for command in "plan", "run":
        assert "--colors" in gb.error(command, "graph=g.h5", "algorithm=color-degree")


def test_a_graph_whose_vertices_all_lack_a_colour(gb):
    write_graph(gb.folder / "g.h5", "0 1", colors=[-1, -1])
    result = gb.run_one("graph=g.h5", "algorithm=color-degree", ranks=2)
    assert result["top"].shape == (0, 2)
    gb("verify", result.path)


def test_summary_and_csv_use_names(gb):
    (gb.folder / "g.csv").write_text("source,target\nann,bob\ncy,bob\ncy,di\n")
    (gb.folder / "colors.txt").write_text("ann red\nbob =blue\ncy red\n")
    gb("import", "g.csv", "g.h5", "--colors", "colors.txt")
    result = gb.run_one(
        "graph=g.h5", "algorithm=color-degree", "color-degree.top=2", "save=summary"
    )
    assert "red: bob (2), di (1)" in gb("show", result.path).stdout
    header, *lines = gb("show", result.path, "--csv").stdout.replace('"', "").split()
    assert header == "color,place,vertex,score"
    assert sorted(lines) == ["'=blue,1,ann,1", "'=blue,2,cy,1", "red,1,bob,2", "red,2,di,1"]


@pytest.mark.parametrize(
    ("doctored", "reason", "ranks"),
    [
        ({"score": [[3, 1, 1], [1, 0, 0]]}, "row 1 has 2 neighbours", 4),
        ({"top": [[1, 0, 2], [3, 4, 0]], "score": [[2, 1, 1], [1, 1, 0]]}, "not have the", None),
        ({"top": [[1, 0, 3], [3, 0, 1]]}, "row 2 has 1 neighbours of colour 5", 4),
        ({"top": [[1, 2, 0], [3, 0, 1]]}, "out of order", None),
        ({"top": [[1, 0, 2], [3, 0, 2]]}, "skips", None),
        ({"top": [[1, 0, 1], [3, 0, 1]]}, "repeats", None),
        ({"top": [[1, 0, 9], [3, 0, 1]]}, "ranking for colour 5", None),
        ({"colors": [5, 8]}, "colour 7 has no ranking", None),
        ({"top": [[1, 0], [3, 0]], "score": [[2, 1], [1, 0]]}, "3 integers", None),
    ],
)
def test_wrong_answers_are_rejected(gb, doctored, reason, ranks):
    write_graph(gb.folder / "g.h5", "0 1 / 1 2 / 2 0 / 2 3 / 3 4", colors=[5, -1, 5, -1, 7])
    result = gb.run_one("graph=g.h5", "algorithm=color-degree", "color-degree.top=3", "policy=grid")
    assert stored_rankings(result) == {5: [(1, 2), (0, 1), (2, 1)], 7: [(3, 1), (0, 0), (1, 0)]}
    assert reason in rejection(gb, result, ranks, **doctored)
