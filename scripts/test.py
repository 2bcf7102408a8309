"""Run the tests in an environment made for them. Arguments go to pytest."""

import subprocess
import sys

from _environment import ROOT, prepared

if __name__ == "__main__":
    sys.exit(
        subprocess.run(
            [prepared("dev"), "-m", "pytest", "-q", "-n", "2", "--dist", "loadfile", *sys.argv[1:]], cwd=ROOT
        ).returncode
    )
