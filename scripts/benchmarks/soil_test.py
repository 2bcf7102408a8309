"""The soil test's speed and memory, as ratios to peers that are timed in the same run. For Linux and macOS."""

import os
import statistics
import subprocess
import sys
import tempfile
import time

ROUNDS = 7
IMPORTS = "import pgmpy.models, openturns, numba, matplotlib.figure"


def process(*arguments):
    """Seconds and peak megabytes."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def whole_command():
    with tempfile.TemporaryDirectory() as folder:
        command = ("-m", "bn_owt", "run", "soil-test", "--out", folder, "--no-cache")
        process(*command)
        rounds = [(*process(*command), process("-c", IMPORTS)[0]) for _ in range(ROUNDS)]
    ours, memory, peer = map(statistics.median, zip(*rounds, strict=True))
    print(f"Whole command {ours:.2f} s, imports alone {peer:.2f} s: ratio {ours / peer:.2f} (target 3 or less)")
    print(f"Peak memory {memory:.0f} MB (target under 1000)")


def damage_table():
    import numpy as np
    import scipy.fft
    from pylife.stress import rainflow

    import bn_owt as bn
    from bn_owt.monopile.tables.tabulation import tabulated
    from bn_owt.runtime.execution import Execution

    design_set = bn.load_study("soil-test")._file.converted().design_set
    simulation, cases = design_set.designs.loads.simulation, design_set.designs.loads.climate.load_cases
    record = simulation.record
    # The peer gets series of our length with a narrow band, which have no more cycles to count than ours.
    band = np.exp(-(((record.frequencies - 0.2) / 0.08) ** 2))
    random = np.random.default_rng(0)
    spectra = [scipy.fft.rfft(record.series(record.synthesise(band, random))) for _ in range(50)]

    def ours():
        start = time.perf_counter()
        tables = tabulated(design_set, Execution(workers=2))
        # What counting at every point of the table would take. We count at a few, and use spectra between.
        series = sum(len(curve.x) for curve in tables.damage.values()) * len(cases) * simulation.seeds
        return (time.perf_counter() - start) / series

    def peer():
        start = time.perf_counter()
        for spectrum in spectra * 100:
            rainflow.ThreePointDetector(recorder=rainflow.LoopValueRecorder()).process(scipy.fft.irfft(spectrum))
        return (time.perf_counter() - start) / (100 * len(spectra))

    ours()
    mine, theirs = map(statistics.median, zip(*((ours(), peer()) for _ in range(ROUNDS)), strict=True))
    print(
        f"Per series that the table stands for: ours {mine * 1e6:.0f} µs on two cores, "
        f"irfft and pyLife {theirs * 1e6:.0f} µs on one: ratio {mine / theirs:.2f} (target 1 or less)"
    )


if __name__ == "__main__":
    # First, while this process is small: a child's peak memory counts its parent's at the fork.
    whole_command()
    damage_table()
