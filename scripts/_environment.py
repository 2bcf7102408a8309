"""The virtual environment that run.py and test.py share. Needs nothing but Python and pip."""

import hashlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / ".venv"
PYTHON = FOLDER / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def prepared(extras=""):
    """The environment's Python, after installing the project into it if its requirements have changed."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"bn_owt needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(wanted + str(ROOT).encode()).hexdigest()
    stamp = FOLDER / f"installed-{extras or 'core'}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return str(PYTHON)
    print(f"Installing into {FOLDER}. This takes a minute or two, once.", file=sys.stderr)
    if not PYTHON.exists() and subprocess.run([sys.executable, "-m", "venv", str(FOLDER)]).returncode:
        sys.exit("Could not make a virtual environment. On Debian and Ubuntu, install the package python3-venv.")
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--editable", f".[{extras}]" if extras else "."]
    if subprocess.run([*install, "--constraint", "constraints.txt"], cwd=ROOT, stdout=sys.stderr).returncode:
        print("The tested versions do not install on this Python; trying the newest instead.", file=sys.stderr)
        if subprocess.run(install, cwd=ROOT, stdout=sys.stderr).returncode:
            sys.exit("The installation failed; pip's message is above.")
    for done in {stamp, FOLDER / "installed-core"}:
        done.write_text(digest)
    return str(PYTHON)
