import subprocess

import llvmlite.binding as llvm
import pytest

from tests.plugins.break_assignment.test_search import problem_of
from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment import engine
from traffic_opt_plugins.break_assignment.engine import choosing, interpreter, machine_code, ordinary_numba
from traffic_opt_plugins.break_assignment.engine.self_test import prove
from traffic_opt_plugins.break_assignment.search import search


@pytest.fixture
def fresh_process(monkeypatch):
    """Loads the search again, with a child that has compiled it already. Returns that child's settings."""
    code, children = machine_code.read_cache(machine_code.cache_file()), []

    def load(folder, budget, exit_code=0):
        def child(command, env, **_):
            children.append(env)
            command[-1].write_bytes(code)
            return subprocess.CompletedProcess(command, exit_code, b"stray output", b"")

        children.clear()
        monkeypatch.setattr(choosing.subprocess, "run", child)
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder))
        monkeypatch.setattr(engine, "_ready", [])
        assert engine.make_ready(budget)
        prove(engine._ready[0].dispatch)
        return children[0] if children else None

    return load


def test_the_search_is_compiled_once_and_again_if_its_file_is_damaged(fresh_process, tmp_path):
    assert fresh_process(tmp_path, Budget())
    assert not fresh_process(tmp_path, Budget())
    (file,) = tmp_path.glob("search-*.bin")
    file.write_bytes(file.read_bytes()[:-1])
    assert fresh_process(tmp_path, Budget())


def test_without_a_cache_folder_it_runs_and_says_so(fresh_process, tmp_path):
    (tmp_path / "file").touch()
    budget = Budget()
    assert fresh_process(tmp_path / "file" / "cache", budget)
    assert "Every run compiles" in budget.notes[0]


def test_numbas_debugging_settings_do_not_reach_the_compiler(fresh_process, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DUMP_BYTECODE", "1")
    assert "NUMBA_DUMP_BYTECODE" not in fresh_process(tmp_path, Budget())


def test_code_that_crashes_its_test_is_not_kept_and_numba_takes_over(fresh_process, tmp_path, monkeypatch):
    # The real thing takes minutes to compile, so benchmarks/engines.py tries that.
    monkeypatch.setattr(ordinary_numba, "compile_dispatch", lambda: interpreter.dispatch)
    budget = Budget()
    fresh_process(tmp_path, budget, exit_code=-11)
    assert not list(tmp_path.iterdir())
    assert "slower than usual" in budget.notes[0] and "code -11" in budget.notes[0]


def test_where_executable_memory_is_denied_python_runs_the_search(fresh_process, tmp_path, monkeypatch):
    def denied():
        raise PermissionError("cannot allocate executable memory")

    monkeypatch.setattr(llvm, "check_jit_execution", denied)
    budget = Budget()
    assert not fresh_process(tmp_path, budget)
    assert "plain Python" in budget.notes[0] and "executable memory" in budget.notes[0]


def test_the_self_test_fails_code_that_does_not_search():
    with pytest.raises(RuntimeError, match="on its test"):
        prove(lambda s, job, tries, *rest: interpreter.dispatch(s, job, 0, *rest))


@pytest.mark.parametrize("seed", range(6))
def test_python_and_machine_code_agree_move_for_move(seed, monkeypatch):
    """Python also checks the bounds of every array, which the machine code does not."""
    problem = problem_of(seed, positions=seed > 1, breaks=8)
    compiled = search(problem, Budget(work=1500), threads=1)
    monkeypatch.setattr(engine, "_ready", [engine.Engine(interpreter.dispatch)])
    assert search(problem, Budget(work=1500), threads=1) == compiled
