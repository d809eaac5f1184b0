"""The rules of docs/architecture.md that can be read off the sources."""

import re

from program import SOURCE

LAYERS = "base graph formats store dist device algorithms report job cli".split()


def includes():
    for path in (SOURCE / "src").rglob("*"):
        if path.suffix in (".c", ".h", ".cu", ".cuh"):
            for name in re.findall(r'^#include ["<](.*)[">]', path.read_text(), re.MULTILINE):
                yield path.relative_to(SOURCE / "src"), name


def test_no_include_points_upward():
    found = [(path, name.split("/")[0]) for path, name in includes()]
    own = [(path, layer) for path, layer in found if layer in LAYERS]
    assert len(own) > 100
    assert [(p, layer) for p, layer in own if LAYERS.index(layer) > LAYERS.index(p.parts[0])] == []


def test_only_the_store_knows_hdf5():
    knowing = ("hdf5.h", "store/hdf.h", "store/column.h")
    assert {path.parts[0] for path, name in includes() if name in knowing} == {"store"}
