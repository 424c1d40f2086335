import ast
import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

from rkice.core.compiled.uniforms import uniform
from tests.paths import ROOT

CALLEE = "from rkice.core.compiled.jit import kernel\n@kernel\ndef inner():\n    return {}\n"
CALLER = """
from rkice.core.callee import inner
from rkice.core.compiled.jit import entry_point
@entry_point
def outer():
    return inner()
"""


def test_an_edit_to_a_callee_is_never_stale_and_an_unwritable_install_still_caches(tmp_path):
    core = tmp_path / "rkice/core"
    shutil.copytree(ROOT / "rkice", core.parent, ignore=shutil.ignore_patterns("__pycache__"))
    (core / "compiled/__pycache__").touch()  # a file in the folder's place stops root too
    (core / "caller.py").write_text(CALLER)
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache"), "NUMBA_CACHE_DIR": ""}
    script = "from rkice.core.caller import outer; print(outer())"
    for value in (1, 2):
        (core / "callee.py").write_text(CALLEE.format(value))
        printed = subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, env=environment
        )
        assert int(printed) == value
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 2


def test_a_comment_compiles_nothing_again_and_a_damaged_file_heals(tmp_path):
    core = tmp_path / "rkice/core"
    shutil.copytree(ROOT / "rkice", core.parent, ignore=shutil.ignore_patterns("__pycache__"))
    (core / "callee.py").write_text(CALLEE.format(7))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def written_at(caller):
        (core / "caller.py").write_text(caller)
        script = "from rkice.core.caller import outer; assert outer() == 7"
        subprocess.check_call([sys.executable, "-c", script], cwd=tmp_path, env=environment)
        (file,) = (tmp_path / "cache").rglob("*.nbc")
        return file, file.stat().st_mtime_ns

    file, first = written_at(CALLER)
    reworded = "# a comment\n\n" + CALLER.replace("    return", '    """Words."""\n    return')
    assert written_at(reworded) == (file, first)
    whole = file.stat().st_size
    file.write_bytes(file.read_bytes()[: whole // 2])
    written_at(CALLER)
    assert file.stat().st_size > whole // 2


def test_a_kernel_outside_the_core_follows_the_code_of_its_folder(tmp_path):
    shutil.copytree(ROOT / "rkice", tmp_path / "rkice", ignore=shutil.ignore_patterns("*.nbc"))
    (tmp_path / "rkice/optimize/caller.py").write_text(CALLER.replace("core.call", "optimize.call"))
    for value in (1, 2):
        (tmp_path / "rkice/optimize/callee.py").write_text(CALLEE.format(value))
        script = f"from rkice.optimize.caller import outer; assert outer() == {value}"
        subprocess.check_call([sys.executable, "-B", "-c", script], cwd=tmp_path)


def test_without_the_compiler_one_line_says_why_nothing_runs():
    words = "-m rkice run --problem overlapping --blocks 2 --variant P-S-AIC-0 --population 10"
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(
        [sys.executable, *words.split()], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 2
    assert done.stderr.endswith("unset NUMBA_DISABLE_JIT\n")
    assert "Traceback" not in done.stderr


def test_no_entry_point_returns_a_tuple_which_ctrl_c_would_make_crash():
    returned = {
        ast.unparse(node.returns)
        for file in (ROOT / "rkice").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.FunctionDef)
        and "entry_point" in map(ast.unparse, node.decorator_list)
    }
    assert "None" in returned
    assert returned <= {"None", "int", "float", "bool", "Counts", "Floats", "Integers", "Ranks"}


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.MT19937])
def test_an_interrupt_at_any_moment_of_a_call_is_an_exception(kind, request):
    inherited = signal.signal(signal.SIGALRM, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGALRM, inherited))
    rng = np.random.Generator(kind(0))
    uniform(rng, 1, 1)

    def draw_until_interrupted(delay):
        signal.setitimer(signal.ITIMER_REAL, delay)
        for _ in range(10**5):
            uniform(rng, 1, 1)

    for delay in np.linspace(1e-4, 1e-3, 100):
        with pytest.raises(KeyboardInterrupt):
            draw_until_interrupted(delay)
