import subprocess
import sys

KERNEL = """
import sys
from traffic_opt.jit import compiled

@compiled(cached=True)
def doubled(number):
    return 2 * number

print(doubled(21), sum(doubled.stats.cache_hits.values()), "numba.np.linalg" in sys.modules)
"""


def run_kernel(folder, cache, monkeypatch):
    """Gives the answer, the cache hits, and whether the compiler was imported."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(cache))
    if not (script := folder / "kernel.py").exists():
        script.write_text(KERNEL)
    return subprocess.run([sys.executable, script], capture_output=True, text=True, check=True).stdout.split()


def test_a_second_run_loads_the_cache_without_the_compiler(tmp_path, monkeypatch):
    assert run_kernel(tmp_path, tmp_path / "cache", monkeypatch) == ["42", "0", "True"]
    assert run_kernel(tmp_path, tmp_path / "cache", monkeypatch) == ["42", "1", "False"]


def test_with_no_cache_folder_it_compiles_and_writes_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()  # no user can make a folder inside a file
    assert run_kernel(tmp_path, tmp_path / "file" / "cache", monkeypatch) == ["42", "0", "True"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["file", "kernel.py"]
