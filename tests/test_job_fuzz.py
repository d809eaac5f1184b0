"""Job files and reports under AddressSanitizer and UBSan."""

import random

import pytest
from program import Program
from sweeps import mock_program, small_graph
from test_import_fuzz import mutate
from variants import sanitized_program

MUTANTS = 40
SAMPLE = """A title
[job]
graph = g*.h5, "g.h5" ; é
algorithm = bfs,
    sssp
ranks: 1, 2
threads = 1, 2
zip = ranks, threads
[sssp]
sources = '1', random:2
delta = 2.5, 1e3
[slurm]
time = 1-02:03:04
exclusive
output = %x-%3a.log
launcher = srun -l
setup = true # c
"""


@pytest.fixture
def checked(tmp_path):
    small_graph(tmp_path / "g.h5")
    return Program(tmp_path, sanitized_program())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_mutant_is_read_or_refused(checked, encoding):
    mock_program(checked.folder, "sbatch", "")
    env = mock_program(checked.folder, "scontrol", "")
    draw = random.Random(encoding)
    outcomes = set()
    for _ in range(MUTANTS):
        text = mutate(SAMPLE.encode(encoding), draw)
        (checked.folder / "job.ini").write_bytes(text)
        done = checked("submit", "job.ini", "--dry-run", status=None, env=env)
        errors = done.stderr.count("graphbatch: error:")
        assert (done.returncode, errors) in ((0, 0), (2, 1)), (text, done.stderr)
        outcomes.add(done.returncode)
    assert outcomes == {0, 2}


def test_every_command_is_clean(checked, gb):
    mock_program(gb.folder, "scontrol", "")
    mock_program(gb.folder, "squeue", "")
    env = mock_program(gb.folder, "sbatch", "echo '7;other'")
    (gb.folder / "job.ini").write_text(SAMPLE)
    checked("plan", "job.ini", env=env)
    assert checked("submit", "job.ini", env=env).stdout.count("submitted array 7:") == 2
    checked("run", "job.ini", "--task", 0, env=env)
    gb("run", "job.ini", "--task", 1, env=env)
    for command in (["status", "job.ini"], ["report", "job.ini"]):
        assert "2 done, 4 failed" in checked(*command, env=env).stdout
    assert "index.html" in checked("report", "results").stdout
