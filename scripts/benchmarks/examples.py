"""Time and memory of each example, beside the time that importing the libraries takes. For Linux and macOS."""

import sys
import tempfile

from soil_test import IMPORTS, process

if __name__ == "__main__":
    for name in sys.argv[1:] or (
        "soil-ageing",
        "wind-farm",
        "nrel5mw",
        "iea15mw",
        "borssele",
        "storm-fragility",
        "support-concepts",
        "iea15-pile",
        "one-weld",
        "iea15-in-service",
        "iea15-inspected",
    ):
        with tempfile.TemporaryDirectory() as folder:
            seconds, memory = process("-m", "bn_owt", "run", name, "--out", folder, "--no-cache")
        peer = process("-c", IMPORTS)[0]
        print(f"{name}: {seconds:.0f} s, {seconds / peer:.0f} times the imports ({peer:.1f} s); {memory:.0f} MB")
