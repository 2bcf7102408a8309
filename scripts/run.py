"""Run `bn-owt` with these arguments, or the soil test with none, in an environment made for it."""

import subprocess
import sys

from _environment import prepared

if __name__ == "__main__":
    sys.exit(subprocess.run([prepared(), "-m", "bn_owt", *(sys.argv[1:] or ["run", "soil-test"])]).returncode)
