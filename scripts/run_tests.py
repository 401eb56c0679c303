"""Set everything up, then run the tests. Any arguments go to pytest."""

import os
import subprocess
import sys

from environment import ROOT, prepare

if __name__ == "__main__":
    pytest = [prepare("test", "lint"), "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4"]
    # Files stay whole so that their bridges are built once, and in the order of tests/conftest.py.
    sharing = ["--dist=loadfile", "--no-loadscope-reorder"]
    # The workers already fill the cores.
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [*pytest, *sharing, *sys.argv[1:]]
    sys.exit(subprocess.call(command, cwd=ROOT, env=one_thread))
