"""Compressed files, the archives that collections ship, and standard input."""

import bz2
import gzip
import io
import lzma
import shutil
import subprocess
import tarfile
import zipfile

import pytest
from graphs import random_edges
from texts import expected, imported, lines, load, put, refusal

EDGES = random_edges(1, 500, 3000, (1, 99))
TEXT = lines(EDGES).encode()
MATRIX = "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n"
OTHER_MATRIX = "%%MatrixMarket matrix array real general\n3 1\n1\n2\n3\n"
GRAPH = expected([(1, 2)], False, [1, 2, 3])


def zstd(data):
    if not shutil.which("zstd"):
        pytest.skip("the zstd program is absent")
    return subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout


def tarred(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(text)
            archive.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return buffer.getvalue()


PACKERS = {
    "gz": gzip.compress,
    "gz in two members": lambda data: gzip.compress(data[:999]) + gzip.compress(data[999:]),
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zst": zstd,
    "tar.gz": lambda data: gzip.compress(tarred({"g.txt": data.decode()})),
    "zip": lambda data: zipped({"Zoë's graph.txt": data}),
}


@pytest.mark.parametrize("kind", PACKERS)
def test_packed_files_are_read_and_checked(gb, kind):
    packed = PACKERS[kind](TEXT)
    assert imported(gb, packed) == expected(EDGES)
    with open(gb.folder / "in.txt", "rb") as stream:
        gb("import", "-", "piped.h5", stdin=stream)
    assert load(gb.folder / "piped.h5") == expected(EDGES)

    middle = len(packed) // 2
    assert "cut short" in refusal(gb, packed[:middle])
    refusal(gb, packed[:middle] + bytes([packed[middle] ^ 1]) + packed[middle + 1 :])


@pytest.mark.parametrize("wrap", [bytes, lambda text: tarred({"g.txt": text.decode()})])
def test_a_changed_digit_fails_the_gzip_checksum(gb, wrap):
    stored = gzip.compress(wrap(b"1 2\n3 4\n"), compresslevel=0)
    assert "damaged" in refusal(gb, stored.replace(b"3 4", b"3 5"))


def test_a_tar_file_cut_short(gb):
    assert "cut short" in refusal(gb, tarred({"g.txt": TEXT.decode()})[:10000])


SHIPPED = {
    "SuiteSparse": lambda: gzip.compress(
        tarred({"g/g_b.mtx": OTHER_MATRIX, "g/g.mtx": MATRIX, "g/g_nodename.txt": "a\nb\nc\n"})
    ),
    "KONECT": lambda: bz2.compress(
        tarred(
            {
                "g/README.g": "text",
                "g/meta.g": "name: g",
                "g/ent.g.name": "a",
                "g/out.g": "% sym unweighted\n% 1 3 3\n1 2\n",
            }
        )
    ),
    "Graphalytics": lambda: zstd(
        tarred(
            {
                "g-BFS": "1 0\n",
                "g.properties": "graph.g.directed = false\n",
                "g.e": "1 2\n",
                "g.v": "1\n2\n3\n",
            }
        )
    ),
    "Network Repository": lambda: zipped(
        {"readme.html": "<p>", "__MACOSX/._g.mtx": "x", "g.mtx": MATRIX[1:], "g.node_labels": "1"}
    ),
}


@pytest.mark.parametrize("site", SHIPPED)
def test_the_graph_is_found_in_the_archive(gb, site):
    assert imported(gb, SHIPPED[site](), name="download") == GRAPH


def test_an_archive_without_one_clear_graph(gb):
    two = tarred({"d/a.mtx": OTHER_MATRIX, "d/b.mtx": MATRIX})
    assert "d/a.mtx and d/b.mtx; choose one with --member" in refusal(gb, two)
    with open(gb.folder / "in.txt", "rb") as stream:
        assert "--member" in gb.error("import", "-", "piped.h5", stdin=stream)
    assert imported(gb, two, "--member", "b.mtx") == GRAPH
    assert "no file named c.mtx" in refusal(gb, two, "--member", "c.mtx")
    assert "save it as CSV" in refusal(gb, zipped({"xl/worksheets/sheet1.xml": "<a/>"}))
    assert "in.txt (d/g.txt), line 2" in refusal(gb, zipped({"d/g.txt": "1 2\n3 x\n"}))


def test_compressed_graphalytics_files(gb):
    put(gb, "g.v.gz", gzip.compress(b"1\n2\n3\n"))
    assert imported(gb, gzip.compress(b"1 2\n"), "--undirected", name="g.e.gz") == GRAPH


def test_a_line_beyond_the_limit(gb):
    endless = gzip.compress(b"1 2\n3 4 ") + gzip.compress(b"5" * 2**20) * 300
    assert "256 MiB" in refusal(gb, endless)


def test_a_read_that_fails(gb):
    # Any read at the start of a process's own memory fails, as that of a bad disk would.
    assert "Input/output error" in gb.error("import", "/proc/self/mem", "out.h5")
