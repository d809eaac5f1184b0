"""Random graphs crossed with algorithm, policy, ranks and threads.

GRAPHBATCH_MORE_EXAMPLES=N takes N times as many."""

import os
from random import Random

import networkx as nx
import numpy as np
import pytest
from graphs import read_matrix, write_graph
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from program import Program
from searches import check_cycle, check_search
from test_closeness import assert_columns, expected_columns, setting
from test_color_degree import networkx_rankings, stored_rankings
from test_mst import networkx_forest, stored_forest
from test_pagerank import scipy_ranks
from variants import sanitized_program
from whole_graph import policies_of, to_networkx

GRAPHS_PER_LAUNCH = 5
# Quarters add up exactly, so that no cycle is negative by rounding alone.
WEIGHTS = [
    None,
    st.just(0),
    st.integers(0, 2),
    st.integers(-1, 6),
    st.sampled_from([1, 255, 256, 65535, 65536, 2**31 - 1, 2**31, 2**32, 2**40]),
    st.integers(-2, 40).map(lambda quarters: quarters / 4),
    st.sampled_from([0.0, 1e-6, 0.1, 0.3, 1.0, 1e6]),
]


@st.composite
def graphs(draw):
    """The arguments of write_graph(): a shape, in any numbering, with further edges at random."""
    shape = draw(st.sampled_from(["scatter", "path", "star", "inward star", "loops", "empty"]))
    count = draw(st.integers(60, 140) if shape == "path" else st.sampled_from([9, 1, 2, 5, 33, 65]))
    random = draw(st.randoms(use_true_random=True))
    order = random.sample(range(count), count)
    edges = {
        "scatter": [random.choices(order, k=2) for _ in range(3 * count)],
        "path": list(zip(order, order[1:], strict=False)),
        "star": [(order[0], v) for v in order[1:]],
        "inward star": [(v, order[0]) for v in order[1:]],
        "loops": [(v, v) for v in order],
        "empty": [],
    }[shape]
    if shape != "empty":
        edges += draw(st.lists(st.tuples(*[st.sampled_from(order)] * 2), max_size=6))
    if (weights := draw(st.sampled_from(WEIGHTS))) is not None:
        palette = draw(st.lists(weights, min_size=1, max_size=8))
        edges = [(u, v, random.choice(palette)) for u, v in edges]
    colors = random.choices([-1, 0, 1, 7], k=count)
    return {"edges": edges, "vertices": count, "directed": draw(st.booleans()), "colors": colors}


def check_sssp(result):
    if result.attrs["status"] == "negative-cycle":
        return check_cycle(result)
    if not (read_matrix(result.graph).data < 0).any():
        return check_search(result)
    # SciPy objects to a negative cycle even where the source cannot reach it.
    graph = to_networkx(result.graph)
    for source, found in zip(result["sources"], result["distance"], strict=True):
        expected = nx.single_source_bellman_ford_path_length(graph, source)
        assert {v: d for v, d in enumerate(found.tolist()) if d < 2**62} == expected, result


def check_closeness(result):
    direction = setting(result, "direction", "out")
    assert_columns(result, expected_columns(result.graph, result.attrs["method"], direction))


def check_mst(result):
    assert stored_forest(result) == networkx_forest(result.graph), result


def check_color_degree(result):
    rankings = networkx_rankings(result.graph)
    assert stored_rankings(result) == {color: rankings[color][:10] for color in rankings}, result


def check_pagerank(result):
    np.testing.assert_allclose(result["rank"], scipy_ranks(result.graph, 7), rtol=1e-9)


def check_wcc(result):
    components = nx.weakly_connected_components(to_networkx(result.graph))
    smallest = {v: min(component) for component in components for v in component}
    assert result["component"].tolist() == [smallest[v] for v in sorted(smallest)], result


CHECKS = {
    "bfs": check_search,
    "sssp": check_sssp,
    "closeness": check_closeness,
    "mst": check_mst,
    "color-degree": check_color_degree,
    "pagerank": check_pagerank,
    "wcc": check_wcc,
}
CHOICES = {
    "threads": [1, 2, 3],
    "bfs.method": ["auto", "top-down"],
    "bfs.sources": ["random:2", "0", "random:16"],
    "sssp.method": ["auto", "bellman-ford", "spmv"],
    "sssp.sources": ["random:2", "0", "random:10"],
    "closeness.distance": ["auto", "hops", "mst"],
    "closeness.direction": ["out", "in"],
    "mst.method": ["boruvka", "prim"],
}


def draw_graphs(count, chosen_seed):
    """Hypothesis only draws: to shrink a failure would take a launch for each step."""
    drawn = []

    @seed(chosen_seed)
    @settings(
        max_examples=10 * count,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(graphs())
    def keep(graph):
        drawn.append(graph)

    keep()
    return drawn[9::10]  # neighbouring examples are often variations of one another


def check_launches(gb, ranks, first_seed, launches):
    for number in range(launches * int(os.environ.get("GRAPHBATCH_MORE_EXAMPLES", 1))):
        launch_seed = first_seed + 100 * number
        launch = Program(gb.folder / str(launch_seed), gb.binary)
        launch.folder.mkdir()
        drawn = draw_graphs(GRAPHS_PER_LAUNCH, launch_seed)
        for name, graph in enumerate(drawn):
            write_graph(launch.folder / f"{name}.h5", **graph)
        random, policies = Random(launch_seed), policies_of(gb)
        choices = {key: random.choice(values) for key, values in CHOICES.items()}
        choices["policy"] = policies[(first_seed * launches + number) % len(policies)]
        if any(weight < 0 for graph in drawn for edge in graph["edges"] for weight in edge[2:]):
            choices["closeness.distance"] = "hops"
        sweep = "graph=*.h5", f"algorithm={','.join(CHECKS)}", "pagerank.iterations=7"
        results = launch.run(*sweep, *(f"{k}={v}" for k, v in choices.items()), ranks=ranks)
        assert len(results) == len(drawn) * len(CHECKS)
        for result in results:
            assert result.attrs["verified"] == "full", result
            CHECKS[result.attrs["algorithm"]](result)


@pytest.mark.parametrize("ranks", [1, 2, 3, 4, 5])
def test_answers_agree_with_the_oracles(gb, ranks):
    check_launches(gb, ranks, first_seed=ranks, launches=2)


@pytest.mark.parametrize("ranks", [1, 4])
def test_no_sanitizer_objects(gb, ranks):
    check_launches(Program(gb.folder, sanitized_program()), ranks, 9 + ranks, launches=1)
