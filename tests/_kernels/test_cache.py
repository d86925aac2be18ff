"""The cache of compiled code, on a small package that has the real decorators and one kernel."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from skcolormorph import _kernels

LOOPS = """
from . import helpers
from ._jit import kernel

@kernel
def first(values):
    return helpers.scale(values[0])
"""
HELPERS = """
from ._jit import inlined

@inlined
def scale(value):
    return {factor} * value
"""
SCRIPT = """
import numpy as np
from package.loops import first
{before}
print(*[first(np.array([-3], dtype)) for dtype in {dtypes}], "compiled", len(first.stats.cache_misses))
"""
# The index is small, and is written first; the machine code then finds no room.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"


class Installation:
    def __init__(self, folder):
        self.folder, self.package = folder, folder / "package"
        self.package.mkdir()
        for name in ("__init__.py", "_jit.py", "_cache.py"):
            shutil.copy(Path(_kernels.__file__).with_name(name), self.package)
        (self.package / "loops.py").write_text(LOOPS)
        self.install_helper(factor=2)

    def install_helper(self, factor):
        (self.package / "helpers.py").write_text(HELPERS.format(factor=factor))

    def run(self, *dtypes, before=""):
        command = [sys.executable, "-B", "-c", SCRIPT.format(dtypes=dtypes, before=before)]
        env = os.environ | {"NUMBA_CACHE_DIR": str(self.folder / "cache")}
        return subprocess.check_output(command, cwd=self.folder, env=env, text=True).strip()

    def cached(self, pattern):
        return sorted(self.folder.rglob(pattern))


@pytest.fixture
def installed(tmp_path):
    return Installation(tmp_path)


def test_an_upgrade_of_an_inlined_helper_outdates_its_callers(installed):
    assert installed.run("int32") == "-6 compiled 1"
    installed.install_helper(factor=5)
    assert installed.run("int32") == "-15 compiled 1"
    assert installed.run("int32") == "-15 compiled 0"


def test_a_process_that_outlives_an_upgrade_leaves_no_old_code_for_the_new_release(installed):
    upgrade = f"import pathlib; pathlib.Path('package/helpers.py').write_text({HELPERS.format(factor=5)!r})"
    assert installed.run("int32", before=upgrade) == "-6 compiled 1"
    assert installed.run("int32") == "-15 compiled 1"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("old_dtype", ["float32", "int32"])
def test_a_failed_write_after_an_upgrade_does_not_revive_the_old_code(installed, old_dtype):
    installed.run(old_dtype)
    old_index, old_code = (file.read_bytes() for file in installed.cached("*.nb[ic]")[::-1])
    installed.install_helper(factor=5)
    (installed.package / "loops.py").write_text(LOOPS + "# The next release.\n")
    assert installed.run("int32", before=FULL_DISK) == "-15 compiled 1"
    index, code = (file.read_bytes() for file in installed.cached("*.nb[ic]")[::-1])
    assert index != old_index and code == old_code
    assert installed.run("int32") == "-15 compiled 1"


def test_a_race_between_two_processes_does_not_mix_up_their_dtypes(installed):
    # Both find no index, and so both take file number 1. One is the last to write the index, the other the code.
    installed.run("float32")
    (index,), (code,) = installed.cached("*.nbi"), installed.cached("*.nbc")
    float_code = code.read_bytes()
    index.unlink()
    installed.run("int32")
    code.write_bytes(float_code)
    assert installed.run("int32", "float32") == "-6 -6.0 compiled 2"
    assert installed.run("int32", "float32") == "-6 -6.0 compiled 0"


def cut_short(content):
    return content[: len(content) // 2]


def zero_some_bytes(content):
    """As a crash can. Inside the machine code, the file still unpickles."""
    start = len(content) // 8
    return content[:start] + bytes(256) + content[start + 256 :]


@pytest.mark.parametrize(
    ("pattern", "damage"), [("*.nbi", cut_short), ("*.nbc", cut_short), ("*.nbc", zero_some_bytes)]
)
def test_a_damaged_file_is_compiled_anew_and_replaced(installed, pattern, damage):
    installed.run("int32")
    (file,) = installed.cached(pattern)
    file.write_bytes(damage(file.read_bytes()))
    assert installed.run("int32") == "-6 compiled 1"
    assert installed.run("int32") == "-6 compiled 0"
