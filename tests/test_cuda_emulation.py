"""The emulation catches the mistakes that it is there for."""

import pytest
from program import Program
from variants import sanitized_program


@pytest.fixture
def faults(tmp_path):
    program = Program(tmp_path, sanitized_program("faults"))
    return lambda name, seed=1, **options: program(
        name, env={"EMULATED_GPUS": 1, "EMULATED_GPU_SEED": seed}, **options
    )


def test_a_right_kernel_gives_one_answer_under_any_seed(faults):
    assert {faults("none", seed).stdout for seed in range(4)} == {"1024\n"}


@pytest.mark.parametrize(
    ("name", "report"),
    [
        ("overrun", "AddressSanitizer: use-after-poison"),
        ("kernel-reads-host", "a kernel touched host memory"),
        ("host-reads-device", "AddressSanitizer: SEGV"),
        ("wrong-way", "was passed as host memory"),
        ("device-memory-to-mpi", "an MPI that is not CUDA-aware"),
        ("divergent-barrier", "deadlock"),
        ("grid-barrier", "not cooperative"),
    ],
)
def test_a_mistake_is_reported(faults, name, report):
    ended = faults(name, status=None)
    assert ended.returncode != 0
    assert report in ended.stderr


def test_a_race_gives_answers_that_depend_on_the_seed_alone(faults):
    answers = [faults("race", seed).stdout for seed in range(8)]
    assert len(set(answers)) > 1
    assert faults("race", 3).stdout == answers[3]
