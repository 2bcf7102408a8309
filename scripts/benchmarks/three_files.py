"""From three files to the report, for one turbine and for a hundred, beside the imports. It needs BN_OWT_SAMPLES."""

import os
import tempfile
import time
from pathlib import Path

from soil_test import IMPORTS, process

FILES = Path(os.environ["BN_OWT_SAMPLES"])
GIVEN = (
    f"--turbine={FILES / 'turbines/IEA-15-240-RWT_v2.yaml'}",
    f"--cpt={FILES / 'cpt/borssele_WFS1-2.xlsx'}",
    f"--metocean={FILES / 'metocean/coastdat2_oneyear.csv'}",
)


def show(what, *arguments):
    (seconds, memory), peer = process("-m", "bn_owt", *arguments), process("-c", IMPORTS)[0]
    print(
        f"{what}: {seconds:.0f} s, {seconds / peer:.1f} times the imports ({peer:.1f} s); {memory:.0f} MB", flush=True
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["BN_OWT_CACHE"] = str(Path(folder, "cache"))
        rows = (f"T{i}{j},{1100 * i},{1000 * j},{24 + i + 0.3 * j:.1f}\n" for i in range(10) for j in range(10))
        Path("layout.csv").write_text("name,x,y,depth\n" + "".join(rows))
        show("new", "new", "one.toml", *GIVEN, "--depth=30")
        show("Its first run", "run", "one.toml")
        show("A new process, with another price of steel", "run", "one.toml", "--set=costs.cylinder=2.4")
        process("-m", "bn_owt", "new", "farm.toml", *GIVEN, "--layout=layout.csv")
        show("100 turbines", "run", "farm.toml", "--no-cache")

        import bn_owt as bn

        study = bn.load_study("one.toml")
        study.run()
        for key, value in (("costs.cylinder", 2.2), ("test.cost", 9e4), ("costs.failure_factor", 20)):
            start = time.perf_counter()
            study.replace({key: value}).run()
            print(f"In Python, another {key}: {time.perf_counter() - start:.1f} s")
        os.chdir(FILES)
