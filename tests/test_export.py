"""Export, judged by other readers and by importing the text again."""

import h5py
import networkx as nx
import numpy as np
import pytest
import scipy.io
from graphs import random_edges, read_matrix, write_graph
from program import Program
from texts import checksum, expected, imported, load

WEIGHTS = {"none": None, "integers": (-(2**40), 2**40), "reals": (-1.0, 1.0)}


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("weights", WEIGHTS)
def test_every_format_gives_the_graph_back(gb, directed, weights):
    edges = random_edges(1, 300, 900, WEIGHTS[weights])
    edges = [edge for edge in edges if directed or edge[0] != edge[1]]
    write_graph(gb.folder / "g.h5", edges, 310, directed, ids=np.arange(1, 311))
    graph = load(gb.folder / "g.h5")
    connected = sorted({end for pair in graph.edges for end in pair})
    edge_list = "el" if weights == "none" else "wel"
    for extension in ["mtx", "gr", edge_list] + ([] if directed else ["graph"]):
        warnings = gb("export", "g.h5", f"g.{extension}").stderr
        again = imported(gb, (gb.folder / f"g.{extension}").read_bytes())
        assert again.directed == directed
        assert again.ids == (connected if extension == edge_list else graph.ids)
        assert ("have no edge" in warnings) == (extension == edge_list)
        ones = extension == "gr" and weights == "none"
        assert again.edges == (dict.fromkeys(graph.edges, 1) if ones else graph.edges)

    assert (scipy.io.mmread(gb.folder / "g.mtx") != read_matrix(gb.folder / "g.h5")).nnz == 0
    other = nx.read_weighted_edgelist(
        gb.folder / f"g.{edge_list}",
        nodetype=int,
        create_using=nx.DiGraph if directed else nx.Graph,
    )
    assert {(u, v): w for u, v, w in other.to_directed().edges(data="weight")} == graph.edges


def test_a_graph_of_many_runs_keeps_its_order(gb):
    gb("generate", "uniform", "g.h5", "--scale", 14, "--weights", "1:9")
    gb("export", "g.h5", "g.wel", env={"OMP_NUM_THREADS": 3})
    rows = np.loadtxt(gb.folder / "g.wel", dtype=np.int64)
    assert np.all(np.diff(rows[:, 0] << 14 | rows[:, 1]) > 0)
    gb("import", "g.wel", "again.h5")
    assert checksum(gb.folder / "again.h5") == checksum(gb.folder / "g.h5")


@pytest.mark.parametrize(
    "names", [["1", "2", "x"], ["from", "to", "z"], [" a", '"q"', "#b", "%", "c, d\te", "é;|"]]
)
def test_names_survive(gb, names):
    edges = [(i, i + 1) for i in range(len(names) - 1)]
    write_graph(gb.folder / "g.h5", edges, ids=np.array(names, dtype=h5py.string_dtype()))
    text = gb("export", "g.h5", "-").stdout
    assert imported(gb, text.encode()) == expected([(names[u], names[v]) for u, v in edges])
    assert "numbers the vertices from 1" in gb("export", "g.h5", "g.mtx").stderr


def test_what_a_format_cannot_hold(gb):
    write_graph(gb.folder / "directed.h5", "0 1 5")
    write_graph(gb.folder / "loop.h5", "0 1 / 1 1", directed=False)
    assert "directed" in gb.error("export", "directed.h5", "out.graph")
    assert "self-loops" in gb.error("export", "loop.h5", "out.graph")
    assert ".mtx" in gb.error("export", "loop.h5", "out.mtx.gz")
    assert not list(gb.folder.glob("*out*"))
    assert "leaves out the weights" in gb("export", "directed.h5", "out.el").stderr
    assert (gb.folder / "out.el").read_text() == "0 1\n"


def test_a_write_that_fails_keeps_the_old_file(gb):
    gb("generate", "uniform", "g.h5", "--scale", 14)
    (gb.folder / "g.el").write_text("old")
    limited = Program(gb.folder, "prlimit")
    message = limited.error("--fsize=1500000", gb.binary, "export", "g.h5", "g.el", status=1)
    assert "g.el" in message and "File too large" in message
    assert sorted(path.name for path in gb.folder.iterdir()) == ["g.el", "g.h5"]
    assert (gb.folder / "g.el").read_text() == "old"
