"""Colour files."""

import pytest
from program import public_file
from texts import imported, load, put, refusal

NUMBERED, NAMED = "10 20 / 20 30", "ann,bo b / bo b,cy"

READINGS = [
    (NUMBERED, "30 0 / 10 7", {10: 7, 30: 0}),
    (NUMBERED, "# c / 10 7 / 20 -1 / 10 7.0", {10: 7}),
    (NUMBERED, "10 -2 / 20 1", {10: "-2", 20: "1"}),
    (NUMBERED, "10 red / 20 dark blue / 30 5", {10: "red", 20: "dark blue", 30: "5"}),
    (NUMBERED, 'Groups /  / Node;Group / 10;"a;b" / 20; / ; / 30;é', {10: "a;b", 30: "é"}),
    (NUMBERED, "id\tcolor\r\n10\té\r\n".encode("utf-16"), {10: "é"}),
    (NUMBERED, "who,what\n10,é\n".encode("latin-1"), {10: "é"}),
    (NUMBERED, "Label,Id,modularity_class / ten,10,3", {10: 3}),
    (NUMBERED, "5 / 6 /  / 5", {10: 5, 20: 6, 30: 5}),
    (NUMBERED, "faction / 5 / 6 / 5", {10: 5, 20: 6, 30: 5}),
    (NUMBERED, "label / dark red / a, b / blue", {10: "dark red", 20: "a, b", 30: "blue"}),
    (NAMED, "name,team / bo b,x / ann,y", {"ann": "y", "bo b": "x"}),
    (NAMED, 'cy 1 / "bo b" 2', {"cy": 1, "bo b": 2}),
    ("node_a node_b", "node_a red / node_b blue", {"node_a": "red", "node_b": "blue"}),
    (NAMED, "x / y / x", {"ann": "x", "bo b": "y", "cy": "x"}),
]


@pytest.mark.parametrize(("edges", "text", "colors"), READINGS, ids=lambda x: ascii(x)[:40])
def test_readings(gb, edges, text, colors):
    assert imported(gb, edges, "--colors", put(gb, "c.txt", text)).colors == colors


@pytest.mark.parametrize(
    ("edges", "text", "words"),
    [
        (NUMBERED, "10 1 / 15 1 / 5 1", "c.txt, line 2: the graph has no vertex '15'"),
        (NAMED, "ann,1 / bo bb,1", "c.txt, line 2: the graph has no vertex 'bo bb'"),
        (NUMBERED, "10 1 / 20 1 / 10 2", "line 3: vertex '10' has another label on line 1"),
        (NUMBERED, "10 1 / 20 1 / x 2", "line 3: 'x'"),
        (NUMBERED, "1O 1 / 20 1 / 30 2", "line 1: '1O'"),
        (NUMBERED, "10,a / 20,b,c", "line 2: 3 columns"),
        (NUMBERED, "1 / 2", "2 labels, and the graph 3 vertices"),
        (NUMBERED, b"", "no labels"),
    ],
)
def test_refusals(gb, edges, text, words):
    assert words in refusal(gb, edges, "--colors", put(gb, "c.txt", text))


def test_chosen_columns_and_vertices_without_edges(gb):
    put(gb, "c.csv", "id,label,town / 10,a,Ulm / 15,b,Bern")
    flags = ["--colors", "c.csv", "--vertices", "c.csv", "--color-columns", "id,town"]
    graph = imported(gb, NUMBERED, *flags)
    assert (graph.ids, graph.colors) == ([10, 15, 20, 30], {10: "Ulm", 15: "Bern"})


def test_public_departments(gb):
    labels = public_file("email-Eu-core-department-labels.txt")
    gb("import", public_file("email-Eu-core.txt"), "g.h5", "--colors", labels)
    pairs = [map(int, line.split()) for line in labels.read_text().splitlines()]
    assert load(gb.folder / "g.h5").colors == dict(pairs)
