"""`report`: its figures are judged against timings that the test writes into the results."""

import csv
import html.parser
import os
import shutil

import h5py
import numpy as np
import pytest
from sweeps import AWKWARD, overflowing_graph, quoted, small_graph, table


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def summary(output):
    with open(output / "report" / "summary.csv", newline="") as file:
        return list(csv.DictReader(file))


def set_timings(output, seconds_by_threads, edges_by_threads):
    for path in output.glob("*.h5"):
        with h5py.File(path, "r+") as file:
            threads = file.attrs["threads"]
            file["timings/compute"][:, 0, 0] = seconds_by_threads[threads]
            file["counters/edges_traversed"][:] = edges_by_threads[threads]


def test_strong_scaling(gb):
    small_graph(gb.folder / "g.h5")
    job, output = (
        ["graph=g.h5", "algorithm=bfs", "threads=2,1,4", "repeats=3"],
        gb.folder / "results",
    )
    gb("run", *job)
    set_timings(output, {1: [9, 8, 7], 2: [5, 5, 50], 4: [2, 2, 2]}, dict.fromkeys([1, 2, 4], 8000))
    shown = gb("report", *job).stdout
    names = ("threads", "compute", "spread", "edges/s", "speed-up", "efficiency")
    assert [[row[name] for name in names] for row in table(shown)] == [
        ["2", "5 s", "900%", "1.6 k", "1.60", "80%"],
        ["1", "8 s", "25%", "1 k", "1.00", "100%"],
        ["4", "2 s", "0%", "4 k", "4.00", "100%"],
    ]
    assert shown.rstrip().endswith("results/report/index.html")
    row = summary(output)[0]
    assert (row["compute_seconds"], row["speedup"], row["scaling"]) == ("5", "1.6", "strong")

    page = Page(output / "report" / "index.html")
    ideal = [path["d"] for path in page.all("path") if path["class"] == "ideal"][1]
    first, middle, last = (point.split(",") for point in page.all("polyline")[1]["points"].split())
    assert ideal == f"M{' '.join(first)}L{' '.join(last)}"
    assert float(middle[1]) > (float(first[1]) + float(last[1])) / 2


def test_weak_scaling_goes_by_edges_per_second(gb):
    for name in "ab":
        small_graph(gb.folder / f"{name}.h5")
    job, output = ["graph=a.h5,b.h5", "algorithm=bfs", "threads=1,2"], gb.folder / "results"
    gb("run", *job, "zip=graph,threads")
    set_timings(output, {1: [4], 2: [5]}, {1: 1000, 2: 2000})
    for source in ([*job, "zip=graph,threads"], ["results"]):
        gb("report", *source)
        assert [(row["scaling"], row["efficiency"]) for row in summary(output)] == [
            ("weak", "1"),
            ("weak", "0.8"),
        ]
    gb("report", *job)  # the same two results, as part of a cross product
    assert {row["scaling"] for row in summary(output)} == {""}


def test_tasks_without_a_result_are_shown(gb):
    small_graph(gb.folder / "g.h5")
    overflowing_graph(gb.folder / "bad.h5")
    job = ["graph=g.h5,bad.h5", "algorithm=sssp", "sssp.sources=0", "ranks=2,3"]
    gb("report", *job)
    gb("run", *job, "--task", 0)
    gb("run", *job, "--task", 2, status=None)
    expected = ["done", "not started", "failed", "not started"]
    assert [row["state"] for row in table(gb("report", *job).stdout)] == expected
    rows = summary(gb.folder / "results")
    assert [row["state"] for row in rows] == expected
    assert "overflow" in rows[2]["reason"] and rows[2]["compute_seconds"] == ""
    page = Page(gb.folder / "results" / "report" / "index.html")
    assert "1 done, 2 not started, 1 failed" in page.text and "overflow" in page.text
    assert sum("meter" in cell.get("class", "") for cell in page.all("td")) == 5


def test_the_summary_links_to_every_result_wherever_it_moves(gb):
    small_graph(gb.folder / "g.h5")
    gb("run", "graph=g.h5", "algorithm=bfs,sssp", "threads=1,2")
    shutil.move(gb.folder / "g.h5", gb.folder / "results")
    os.truncate(max(gb.folder.glob("results/*sssp*.h5")), 500)
    assert gb("report", "results").stderr.count("left out") == 1
    moved = shutil.move(gb.folder / "results", gb.folder / "moved")
    rows = summary(moved)
    with h5py.File(moved / "report" / "summary.h5") as file:
        assert sorted(f"{name}.h5" for name in file["results"]) == [row["result"] for row in rows]
        assert [result["result/reached"][0] for result in file["results"].values()] == [40] * 3
        assert sorted(file["table"]) == sorted(rows[0])
        assert file["table/algorithm"][:].tolist() == [b"bfs", b"bfs", b"sssp"]
        np.testing.assert_array_equal(
            file["table/speedup"], [float(row["speedup"] or "nan") for row in rows]
        )
    assert "no results" in gb.error("report", "moved/report")


@pytest.mark.parametrize("source", [f"./{AWKWARD}.ini", "results"])
def test_names_stay_text(gb, source):
    path = small_graph(gb.folder / f"{AWKWARD}.h5")
    with h5py.File(path, "r+") as file:
        file["ids"] = np.array([f"{AWKWARD}{v:02}" for v in range(40)], dtype="S")
    (gb.folder / f"{AWKWARD}.ini").write_text(
        f"graph = {quoted(path.name)}\nalgorithm = bfs\nthreads = 1, 2\n"
        f"bfs.sources = {quoted(AWKWARD + '07')}\n"
    )
    gb("run", f"./{AWKWARD}.ini")
    gb("report", source)
    page = Page(gb.folder / "results" / "report" / "index.html")
    assert path.name in page.text and not page.all("script")
    addresses = [
        value for _, found in page.tags for key, value in found.items() if key in ("href", "src")
    ]
    assert all(address.startswith("#") or address == "summary.csv" for address in addresses)
    rows = summary(gb.folder / "results")
    assert rows[0]["graph"] == "'" + path.name
    assert not any(cell.startswith(("=", "+", "@")) for row in rows for cell in row.values())
