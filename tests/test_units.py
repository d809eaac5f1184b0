"""Runs the cmocka programs of tests/unit."""

import subprocess

import pytest
from program import BUILD, SOURCE


@pytest.mark.parametrize("name", sorted(path.stem for path in (SOURCE / "tests/unit").glob("*.c")))
def test_units(name):
    program = BUILD / "tests" / "unit" / name
    if not program.exists():
        pytest.skip("not built: it needs cmocka, and `make check`")
    finished = subprocess.run([program], capture_output=True, text=True, timeout=120)
    assert finished.returncode == 0, finished.stdout + finished.stderr
