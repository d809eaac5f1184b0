"""The second build of the program: under AddressSanitizer and UBSan, with an emulated GPU."""

import fcntl
import functools
import os
import subprocess

import pytest
from program import BUILD


@functools.cache
def sanitized_program(name="graphbatch"):
    """The path of the binary, for Program(folder, binary). It sees a GPU only where EMULATED_GPUS
    is set, and reports leaks only where MPI has not been started."""
    if "\ncheck_DATA = sanitized/" not in (BUILD / "Makefile").read_text():
        pytest.skip("the compiler has no sanitizers, or no C++")
    # `make check` has built it already; this is for tests that are run by hand.
    with open(BUILD / "sanitized.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        made = subprocess.run(
            ["make", "-s", "-C", BUILD, f"-j{os.cpu_count()}", f"sanitized/{name}"],
            env={**os.environ, "MAKEFLAGS": ""},
            capture_output=True,
            text=True,
        )
    assert made.returncode == 0, made.stderr
    return BUILD / "sanitized" / name
