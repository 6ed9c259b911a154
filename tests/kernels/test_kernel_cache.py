"""The first run after installation, in real processes with an empty cache."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import pmsched

pytestmark = pytest.mark.slow

PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
# Two jobs of 4 and 3 on one machine, with a setup of 1 either way.
SOLVE = """
import pmsched
print(pmsched.solve(pmsched.Instance(1, [4, 3], [[0, 1], [1, 0]]), "lepst", time_limit=0.5).lower_bound >= 7)
"""
ONE_KERNEL = """
from pmsched.kernels.jit import compile_kernels, kernel

@kernel
def twice(x: int) -> int:
    return 2 * x

compile_kernels()
print(twice(21) == 42)
"""


@pytest.fixture
def start(tmp_path):
    def start(program=ONE_KERNEL, *arguments, **variables):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "TMPDIR": str(tmp_path)} | variables
        return subprocess.Popen([sys.executable, "-c", program, *arguments], env=environment, **PIPES)

    return start


def test_runs_that_start_at_once_share_one_compilation(start):
    program = ONE_KERNEL + "print(len(twice.stats.cache_misses))"
    outputs = [process.communicate() for process in [start(program) for _ in range(3)]]
    assert sorted(out for out, _ in outputs) == ["True\n0\n", "True\n0\n", "True\n1\n"]
    assert any("Compiling" in err for _, err in outputs)


def test_another_installation_of_the_same_source_compiles_nothing(start, tmp_path):
    assert start(SOLVE, PYTHONHASHSEED="1").communicate()[0] == "True\n"
    copy = tmp_path / "site" / "pmsched"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(pmsched.__file__).parent, copy, ignore=ignored, copy_function=shutil.copy)
    for package in copy.rglob("__init__.py"):  # nothing can be cached beside the source, even by root
        (package.parent / "__pycache__").touch()
    assert start(SOLVE, PYTHONPATH=str(copy.parent), PYTHONHASHSEED="2").communicate() == ("True\n", "")


def test_a_processor_of_the_same_name_with_other_features_compiles_for_itself(start):
    start().communicate()
    output, errors = start(NUMBA_CPU_FEATURES="").communicate()
    assert (output, "Compiling" in errors) == ("True\n", True)


def test_a_cache_that_cannot_be_written_moves_to_the_temporary_folder(start, tmp_path):
    assert start(NUMBA_CACHE_DIR=f"{os.devnull}/cache").communicate()[0] == "True\n"
    assert list(tmp_path.glob("pmsched-*/*.kernel"))


NO_LOCKS = """
import errno, fcntl
def flock(*arguments):
    raise OSError(errno.{}, "no locks on this file system")
fcntl.flock = flock
"""
# With this limit on the size of files, a kernel cannot be written, as on a full disk.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"


@pytest.mark.parametrize("fault", [NO_LOCKS.format("ENOLCK"), FULL_DISK], ids=["no locks", "full"])
def test_a_file_system_that_fails_only_costs_the_cache(start, fault):
    output, errors = start(fault + ONE_KERNEL, PYTHONDONTWRITEBYTECODE="1").communicate()
    assert output == "True\n", errors


KILLED_ON_ANOTHER_NODE = """
import os, socket, numba.core.dispatcher
socket.gethostname = lambda: "another-node"
numba.core.dispatcher.Dispatcher.compile = lambda *_: os._exit(9)
"""


def test_without_flock_a_killed_compiler_blocks_nobody(start):
    no_flock = NO_LOCKS.format("ENOSYS")
    killed = start(no_flock + KILLED_ON_ANOTHER_NODE + ONE_KERNEL)
    killed.communicate()
    assert killed.returncode == 9
    second = start(no_flock + ONE_KERNEL)
    try:
        assert second.communicate(timeout=120)[0] == "True\n"
    finally:
        second.kill()


AS_IN_A_TERMINAL = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
PROGRAM = "import runpy; runpy.run_module('pmsched', run_name='__main__')"
CTRL_C_AT_NUMPY = """
import sys
sys.addaudithook(lambda event, details: event == "import" and details[0] == "numpy" and signal.raise_signal(2))
"""


def test_ctrl_c_during_the_imports_prints_nothing(start):
    process = start(AS_IN_A_TERMINAL + CTRL_C_AT_NUMPY + PROGRAM, "solve", "--help")
    assert (process.communicate(), process.returncode) == (("", ""), -signal.SIGINT)


def test_ctrl_c_does_not_wait_for_the_compiler(start, tmp_path):
    (tmp_path / "jobs.csv").write_text("job,duration\n" + "".join(f"J{job},{job + 3}\n" for job in range(40)))
    with start(AS_IN_A_TERMINAL + PROGRAM, "solve", str(tmp_path / "jobs.csv"), "--machines", "3") as process:
        assert any("Compiling" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == ("", -signal.SIGINT)


def test_a_first_run_on_few_jobs_compiles_no_search_and_no_assignment(start, tmp_path):
    (tmp_path / "jobs.csv").write_text("job,duration\nA,4\nB,3\nC,3\n")
    start(PROGRAM, "solve", str(tmp_path / "jobs.csv"), "--machines", "2").communicate()
    modules = {file.name.split(".")[2] for file in tmp_path.glob("cache/pmsched/*.kernel")}
    assert modules == {"subsets", "single_jobs"}
