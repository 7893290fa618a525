import pytest

from traffic_opt.api import Budget
from traffic_opt_plugins.break_assignment import machine_code


@pytest.fixture
def fresh_process(monkeypatch):
    """Loads the search again, with the compiler's work done already. Returns whether it had to compile."""
    code, asked = machine_code.read_cache(machine_code.cache_file()), []
    monkeypatch.setattr(machine_code, "_compile", lambda budget: asked.append(budget) or code)

    def load(folder, budget):
        asked.clear()
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(folder))
        monkeypatch.setattr(machine_code, "_loaded", {})
        assert machine_code.make_ready(budget)
        return bool(asked)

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
