"""The four kinds of synthetic graph."""

import h5py
import numpy as np
import pytest
from graphs import read_matrix
from scipy.sparse import csgraph
from texts import checksum, load


def generated(gb, *arguments, **options):
    gb("generate", arguments[0], "g.h5", *arguments[1:], **options)
    return read_matrix(gb.folder / "g.h5")


@pytest.mark.parametrize(
    "recipe",
    [
        "kronecker --scale 12 --weights 1:255 --colors 5",
        "uniform --vertices 3001 --weights 0.0:1.0 --directed",
        "uniform --scale 18 --degree 20",  # several rounds of sending
        "grid --vertices 2",
        "connected --vertices 999 --weights -3:10 --negative-cycle",
    ],
)
def test_same_graph_on_any_ranks_and_threads(gb, recipe):
    generated(gb, *recipe.split(), env={"OMP_NUM_THREADS": 1})
    alone = checksum(gb.folder / "g.h5")
    generated(gb, *recipe.split(), ranks=3, env={"OMP_NUM_THREADS": 2})
    assert checksum(gb.folder / "g.h5") == alone


def test_kronecker_has_graph500s_degrees(gb):
    scale, vertices = 12, 2**12
    matrix = generated(gb, "kronecker", "--scale", scale)
    assert (matrix != matrix.T).nnz == 0
    assert not matrix.diagonal().any()
    assert set(load(gb.folder / "g.h5").edges.values()) == {None}

    # The same model drawn with NumPy.
    quadrants = np.random.default_rng(1).choice(
        4, (16 * vertices, scale), p=[0.57, 0.19, 0.19, 0.05]
    )
    ends = np.sort([bits @ 2 ** np.arange(scale) for bits in (quadrants // 2, quadrants % 2)], 0)
    ends = np.unique(ends[:, ends[0] != ends[1]], axis=1)
    model, degrees = np.bincount(ends.ravel(), minlength=vertices), np.diff(matrix.indptr)
    for measure in np.sum, np.max, np.count_nonzero:
        assert measure(degrees) == pytest.approx(measure(model), rel=0.06)
    low_half = degrees[: vertices // 2].sum() / degrees.sum()
    assert low_half == pytest.approx(0.5, abs=0.1), "the numbers are scrambled"

    assert generated(gb, "kronecker", "--vertices", 1000).shape == (1000, 1000)
    assert (generated(gb, "kronecker", "--scale", scale, "--seed", 2) != matrix).nnz > 0


def test_uniform_weights_and_colors(gb):
    flags = ["--vertices", 5000, "--degree", 4, "--directed", "--colors", 3]
    matrix = generated(gb, "uniform", *flags, "--weights", "-2:2")
    assert matrix.nnz == pytest.approx(20000, rel=0.01)
    assert np.diff(matrix.indptr).var() == pytest.approx(4, rel=0.1)
    assert np.bincount(matrix.data + 2) == pytest.approx([4000] * 5, rel=0.1)
    with h5py.File(gb.folder / "g.h5") as file:
        assert np.bincount(file["colors"]) == pytest.approx([5000 / 3] * 3, rel=0.1)
    assert matrix.dtype == np.int32
    assert generated(gb, "uniform", *flags, "--weights", f"0:{2**40}").dtype == np.int64
    reals = generated(gb, "uniform", *flags, "--weights", "1.0:2").data
    assert np.quantile(reals, [0, 0.5, 1]) == pytest.approx([1, 1.5, 2], abs=0.02)


def test_grid_is_a_lattice_with_gaps(gb):
    matrix = generated(gb, "grid", "--vertices", 100 * 100).tocoo()
    steps = abs(matrix.row // 100 - matrix.col // 100) + abs(matrix.row % 100 - matrix.col % 100)
    assert set(steps) == {1}
    assert matrix.nnz / (4 * 99 * 100) == pytest.approx(0.7, abs=0.02)


@pytest.mark.parametrize("weights", ["-3:10", "-10:1", "-5:0", "-2.5:1.5"])
@pytest.mark.parametrize("degree", [1, 8])
def test_connected_has_a_negative_cycle_only_if_asked(gb, weights, degree):
    recipe = ["connected", "--vertices", 300, "--degree", degree, "--weights", weights]
    matrix = generated(gb, *recipe)
    low, high = map(float, weights.split(":"))
    assert low <= matrix.data.min() < 0
    assert matrix.data.max() <= high
    assert np.isfinite(csgraph.bellman_ford(matrix, indices=0)).all()
    with pytest.raises(csgraph.NegativeCycleError):
        csgraph.bellman_ford(generated(gb, *recipe, "--negative-cycle"), indices=0)


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("kroneker --scale 4", "did you mean 'kronecker'"),
        ("grid", "--scale"),
        ("grid --scale 4 --vertices 9", "either"),
        ("grid --scale x", "whole number"),
        ("grid --scale 4 --directed", "undirected"),
        ("uniform --scale 4 --weights 5:1", "LO:HI"),
        ("uniform --scale 42", "of memory"),
        ("connected --scale 4 --weights 1:5 --negative-cycle", "negative weights"),
        ("connected --scale 4 --weights -5:-1", "upper end"),
    ],
)
def test_refusals(gb, recipe, words):
    kind, *flags = recipe.split()
    assert words in gb.error("generate", kind, "g.h5", *flags)
    assert not list(gb.folder.iterdir())
