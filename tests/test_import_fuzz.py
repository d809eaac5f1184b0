"""Seeded damage to a sample of each format, read under AddressSanitizer and UBSan."""

import gzip
import random

import pytest
from program import Program
from test_import_archives import tarred, zipped
from texts import load, put
from variants import sanitized_program

MUTANTS = 20
BANNER = "%%MatrixMarket matrix "
EDGES = "# Undirected graph\n# Nodes: 4 Edges: 3\n1 2 5\n2\t3 -7.5e1\n3 40000000000 1 # c\n"
SAMPLES = {
    "edges.txt": EDGES,
    "names.csv": 'Title\n\nSource;Target;Type;Weight\n"a;""b";é;Directed;1,5\né;c;Undirected;2\n',
    "networkx.txt": "a b {'weight': 1.5}\nb c {'weight': np.int64(2)}\n",
    "out.konect": "% bip posweighted\n% 3 2 3\n1 1 2\n1 3 1.5 99\n2 2 1\n",
    "sparse.mtx": BANNER + "coordinate real skew-symmetric\n% c\n3 3 2\n2 1 1.5\n3 2 -2\n",
    "dense.mtx": BANNER + "array integer symmetric\n3 3\n1\n0\n2\n3\n4\n5\n",
    "roads.gr": "c x\np sp 4 3\na 1 2 5\na 2 3 7\na 3 4 9\n",
    "mesh.graph": "% c\n4 2 11\n1 2 5\n1 1 5 4 7\n1\n1 2 7\n",
    "g.v": "1\n2\n3\n7\n",
    "g.properties": "graph.g.directed = false\ngraph.g.meta.vertices = 3\ngraph.g.meta.edges = 2\n",
    "colors.csv": 'id,group\n1,"a, b"\n2,é\n3,\n',
    "labels.txt": "class\n5\n6\n-1\n",
    "utf16.txt": 'a\tb\r\n"ü\r\nx"\t𝄞\r\n'.encode("utf-16"),
    "edges.gz": gzip.compress(EDGES.encode(), mtime=0),
    "edges.tar": tarred({"README": "x", "d/out.g": EDGES})[:2560],
    "edges.zip": zipped({"g.edges": EDGES}),
}
TOKENS = [
    *(bytes([byte]) for byte in b'\0\t\n\r "#%,;-.0e{\xc2\xff'),
    *(str(number).encode() for number in (-1, 2**31, 2**32 + 1, 2**63 - 1, -(2**63), 2**64)),
    b"1e400",
    b"nan",
    b"9" * 500,
    b"\xe9 " * 3000,
    b"," * 300,
    b" 1" * 300,
]
FLAGS = [
    "",
    "",
    "",
    "--undirected --duplicates sum",
    "--unweighted --ignore-counts",
    "--multiline --decimal comma",
    "--columns 2,1 --header yes",
]

# A mutant may declare as many vertices as the machine could hold; it then runs out of memory.
ENVIRONMENT = {
    "ASAN_OPTIONS": "max_allocation_size_mb=200:allocator_may_return_null=1",
    "OMP_NUM_THREADS": 1,
}


def mutate(data, draw):
    for _ in range(draw.choice([1, 1, 2, 4])):
        at = draw.randrange(len(data) + 1)
        end = at + draw.choice([0, 0, 1, 1, 5, 20, len(data)])
        patch = draw.choice([b"", draw.choice(TOKENS), draw.choice(TOKENS), data[at:end] * 2])
        data = data[:at] + patch + data[end:]
    return data


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mutant_is_read_or_refused(tmp_path, name):
    gb = Program(tmp_path, sanitized_program())
    sample = SAMPLES[name] if isinstance(SAMPLES[name], bytes) else SAMPLES[name].encode()
    put(gb, "g.e", "1 2 / 2 3")
    words = ["g.e", "--colors", name] if name.startswith(("colors", "labels")) else [name]
    words += ["out.h5"] + ["--multiline"] * (name == "utf16.txt")
    put(gb, name, sample)
    gb("import", *words, env=ENVIRONMENT)

    draw = random.Random(name)
    for _ in range(MUTANTS):
        (tmp_path / "out.h5").unlink(missing_ok=True)
        mutant, flags = mutate(sample, draw), draw.choice(FLAGS).split()
        put(gb, name, mutant)
        ran = gb("import", *words, *flags, status=None, env=ENVIRONMENT)
        story = f"{mutant[:400]!r} {flags}\n{ran.stderr}"
        assert "runtime error" not in ran.stderr and "ERROR: " not in ran.stderr, story
        if ran.returncode == 0:
            graph = load(tmp_path / "out.h5")
            assert graph.directed or all((v, u) in graph.edges for u, v in graph.edges), story
        else:
            assert ran.returncode == (1 if "out of memory" in ran.stderr else 2), story
            assert ran.stderr.count("graphbatch: error:") == 1, story
            assert not (tmp_path / "out.h5").exists(), story
