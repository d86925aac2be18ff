import os
import subprocess
import sys


def test_without_the_compiler_the_package_imports_and_an_operator_names_the_switch_and_the_remedy():
    code = """
from skcolormorph import circular, feature, labels, morphology, segmentation
try:
    morphology.erosion([[0, 0, 7]])
except RuntimeError as error:
    print(error)
"""
    env = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    message = subprocess.check_output([sys.executable, "-c", code], env=env, text=True)
    assert "NUMBA_DISABLE_JIT" in message
    assert "Unset" in message
