import json
import os
import subprocess
import sys
import time

import pytest

from probeselect.model.compiling import ahead
from probeselect.model.compiling.clock import Stopwatch, loading, working_clock

KERNEL = "from probeselect.model.compiling.cache import compiled\n"
CALLEE = KERNEL + "STEP = {step}\n@compiled()\ndef inner(x):\n    return x {sign} STEP\n"
CALLER = (
    KERNEL + "from callee import inner\n@compiled()\ndef outer(x):\n    return inner(x)\n"
    "print(outer(10), 'loaded' if outer.stats.cache_hits else 'compiled')"
)


def python(folder, *arguments, cache="cache"):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / cache)}
    command = [sys.executable, "-B", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


@pytest.fixture
def run(tmp_path):
    def run(step=1, sign="+", **options):
        (tmp_path / "callee.py").write_text(CALLEE.format(step=step, sign=sign))
        (tmp_path / "caller.py").write_text(CALLER)
        ran = python(tmp_path, tmp_path / "caller.py", **options)
        return (ran.stdout + ran.stderr).strip()

    return run


def test_a_kernel_follows_its_callee_in_another_file(run, tmp_path):
    assert [run(), run()] == ["11 compiled", "11 loaded"]
    assert [run(step=2), run(step=2, sign="*")] == ["12 compiled", "20 compiled"]
    assert len(list((tmp_path / "cache").rglob("*.kernel"))) == 2


def test_a_cut_off_file_is_replaced(run, tmp_path):
    run()
    for file in (tmp_path / "cache").rglob("*.kernel"):
        file.write_bytes(file.read_bytes()[:-200])
    assert [run(), run()] == ["11 compiled", "11 loaded"]


def test_a_run_with_nowhere_to_store_kernels_says_so_and_goes_on(run):
    said = run(cache="caller.py/cache")  # unlike a read-only folder, this stops root too
    assert said.startswith("11 compiled")
    assert said.count("Set NUMBA_CACHE_DIR") == 1


def test_every_expected_kernel_exists_and_is_spelled_one_way():
    for entry in set().union(*json.loads(ahead.EXPECTED.read_text()).values()):
        kernel, signature = ahead.read_entry(entry)
        assert len(signature) == kernel.py_func.__code__.co_argcount
        assert ahead.entry_for(kernel, signature) == entry


def test_a_helper_compiles_what_comes_later_and_skips_what_is_out_of_date(tmp_path):
    entries = [f"model.kernels.{each}" for each in ("bit int64", "scramble uint64", "gone int64")]
    (tmp_path / "expected.json").write_text(json.dumps({"matrix": entries}))
    script = f"""
import pathlib, threading, numpy
from probeselect.model import kernels
from probeselect.model.compiling import ahead
ahead.EXPECTED = pathlib.Path({str(tmp_path / "expected.json")!r})
ahead.expect("matrix", 2)
kernels.bit(1)
[thread.join() for thread in threading.enumerate() if thread.name == "compiling"]
kernels.scramble(numpy.uint64(1))
print(len(kernels.bit.stats.cache_hits), len(kernels.scramble.stats.cache_hits))
"""
    assert python(tmp_path, "-c", script).stdout.split() == ["0", "1"]


def test_loading_is_off_the_working_clock_and_counted_apart(monkeypatch):
    now = [time.monotonic()]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    began, watch = working_clock(), Stopwatch({"read": 1, "load": 2})
    now[0] += 3
    with loading(), loading():
        now[0] += 0.5
    assert working_clock() - began == pytest.approx(3)
    assert watch.after("solve").seconds == pytest.approx({"read": 1, "solve": 3, "load": 2.5})
