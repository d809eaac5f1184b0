"""The same graph, and the same first error, however ranks and threads share out the text."""

import gzip
import random

import pytest
from graphs import random_edges
from texts import checksum, expected, imported, lines, load, put, refusal

THREADS = {"OMP_NUM_THREADS": 3, "GRAPHBATCH_MAX_MESSAGE": 50000}
EDGES = random_edges(2, 30000, 60000, (-9, 99), skewed=True)
RELABELLINGS = {
    "dense": lambda v: v + 7,
    "sparse": lambda v: (v * 0x9E3779B97F4A7C15 % 2**64) - 2**63,
    "names": lambda v: "a_long_shared_stem_" * (v % 3) + f"é{v}",
}


@pytest.mark.parametrize("kind", RELABELLINGS)
def test_ids_and_colors(gb, kind):
    label = RELABELLINGS[kind]
    edges = [(label(u), label(v), w) for u, v, w in EDGES] + [(label(1), label(2), 0.5)]
    graph = expected(edges, False)
    graph.colors = {v: f"c{i % 50}" for i, v in enumerate(graph.ids) if i % 5}
    put(gb, "c.txt", lines(random.Random(1).sample(list(graph.colors.items()), len(graph.colors))))
    flags = ["--undirected", "--colors", "c.txt"]
    text = lines(edges).replace("\n", "\r\n").encode()
    assert imported(gb, text, *flags, env=THREADS) == graph
    gb("import", "in.txt", "three.h5", *flags, ranks=3, env=THREADS)
    assert checksum(gb.folder / "three.h5") == checksum(gb.folder / "out.h5")


def test_sums_of_reals_do_not_depend_on_the_order(gb):
    edges = random_edges(3, 20, 30000, (-1e6, 1e6))
    graph = imported(gb, lines(edges), "--duplicates", "sum", ranks=2, env=THREADS)
    assert graph.edges == pytest.approx(expected(edges, merge=sum).edges)
    assert graph == imported(gb, lines(reversed(edges)), "--duplicates", "sum")


@pytest.mark.parametrize("pack", [bytes, lambda data: gzip.compress(data, 1)], ids=["plain", "gz"])
def test_lines_keep_their_places(gb, pack):
    """In METIS a line's place is its vertex. The long comments make several windows of text."""
    graph = expected([(u + 1, v + 1) for u, v, _ in EDGES[:9000]], False, range(1, 30001))
    rows = {v: [] for v in graph.ids}
    for u, v in graph.edges:
        rows[u].append(v)
    text = [f"30000 {sum(u <= v for u, v in graph.edges)}"]
    for v, row in rows.items():
        text += [" ".join(map(str, row))] + ["%" * 4000] * (v % 10 == 0)
    graph.colors = {v: v % 7 for v in graph.ids}
    put(gb, "c.txt", pack(lines([color] for color in graph.colors.values()).encode()))
    options = {"ranks": 3, "env": {"OMP_NUM_THREADS": 1}}
    assert imported(gb, pack("\r".join(text).encode()), "--colors", "c.txt", **options) == graph

    text[25000] = text[32000] = "x"
    assert "line 25001:" in refusal(gb, pack("\n".join(text).encode()), **options)


@pytest.mark.parametrize("ranks", [None, 3])
@pytest.mark.parametrize("pack", [bytes, lambda data: gzip.compress(data, 1)], ids=["plain", "gz"])
def test_the_first_bad_line_is_named(gb, pack, ranks):
    good = b"123456789 987654321\n"
    text = b"# note\n" + good * 500000 + b"1 x\n" + good * 300000 + b"y\n"
    assert "line 500002:" in refusal(gb, pack(text), ranks=ranks, env={"OMP_NUM_THREADS": 2})


def test_more_ranks_than_lines(gb):
    put(gb, "c.txt", "b red")
    graph = imported(gb, b"\xef\xbb\xbfa b", "--colors", "c.txt", ranks=5)
    assert (graph.edges, graph.colors) == ({("a", "b"): None}, {"b": "red"})
    assert imported(gb, b"p sp 2 0", ranks=3) == expected([], ids=[1, 2])
    assert "from 7 to 9" in refusal(gb, "1 2 / 7 9 / 7 9", "--duplicates", "error", ranks=3)


def test_standard_input_under_a_launcher(gb):
    with open(gb.folder / put(gb, "in.txt", lines(EDGES)), "rb") as stream:
        gb("import", "-", "out.h5", ranks=2, stdin=stream)
    assert load(gb.folder / "out.h5") == expected(EDGES)
