"""The cache never changes a number: not when stale, corrupt, shared, read-only or full."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import farms
import numpy as np
import pytest
import site_files
from loading import study_of
from pytest import approx
from rounding import to_rounding

import bn_owt as bn
from bn_owt.decision.continuous import fill
from bn_owt.inputs.designs import designs_of
from bn_owt.inputs.document import changed
from bn_owt.inputs.keys.monopile import MonopileKeys
from bn_owt.inputs.keys.schema import Section
from bn_owt.monopile import anchors, soil_cases
from bn_owt.runtime import cache as cache_module
from bn_owt.runtime.cache import Cache
from bn_owt.runtime.execution import Execution
from bn_owt.runtime.hashing import CODE_VERSION, code_version, digest

NREL = bn.load_study("nrel5mw").replace({"uncertain": [], "storm": None})


@pytest.fixture
def counted(monkeypatch, tmp_path):
    """On an empty cache: the spots whose damage is found, by spectra or by counting, and the tables filled."""
    monkeypatch.setenv("BN_OWT_CACHE", str(tmp_path / "cache"))
    counts = {"spots": 0, "tables": 0}

    def count(module, name, key, size):
        real = getattr(module, name)

        def counting(*arguments):
            counts[key] += size(arguments)
            return real(*arguments)

        monkeypatch.setattr(module, name, counting)

    count(soil_cases, "_of_one_pile", "spots", lambda arguments: len(arguments[0]))
    count(anchors, "_simulated", "spots", lambda arguments: sum(len(spots.angle) for spots in arguments[0]))
    for name in ("function_table", "variable_table"):
        count(fill, name, "tables", lambda _: 1)

    def work(study, **options):
        counts.update(spots=0, tables=0)
        return study.run(**options), counts["spots"], counts["tables"]

    return work


@pytest.mark.slow
def test_what_ifs_redo_only_what_they_must_and_give_the_numbers_of_a_fresh_run(counted, small_study):
    _, all_spots, _ = counted(small_study)
    copies = 3  # Of the reading's table: with errors, plain and thinned.
    for changes, tables in [
        ({"costs.failure_factor": 4, "costs.cone": 5, "costs.cylinder": 1, "test.cost": 0}, 0),
        ({"test.correlation": 0.6, "test.outcomes": 5, "costs.failure_factor": 4}, copies),
    ]:
        result, *work = counted(small_study.replace(changes))
        assert work == [0, tables]
    assert to_rounding(result) == small_study.replace(changes).run(cache=False).to_dict()
    assert -result.diagram.solve({"test": "no"}).expected_utility == approx(result.prior.expected_cost, rel=1e-9)
    assert -result.diagram.solve({"test": "yes"}).expected_utility - 1e5 == approx(
        result.with_test.expected_cost, rel=1e-5
    )
    wider = small_study.replace({"soil.modulus.cov": 0.5})
    result, spots, _ = counted(wider)
    assert 0 < spots < 0.4 * all_spots
    assert to_rounding(result) == wider.run(cache=False).to_dict()
    assert (
        counted(small_study.replace({"soil.modulus.cov": 0.4, "fatigue.miner_cov": 0.2, "designs.0.name": "x"}))[1] == 0
    )


@pytest.mark.slow
def test_on_layers_a_new_optimum_needs_no_simulation(counted):
    grid = {"grid.diameter": [6.5, 7.5], "grid.thickness": [0.063], "grid.penetration": [29], "target": None}
    study = NREL.replace(grid | {"simulation.seeds": 1, "numerics.tolerance": 0.2, "numerics.frequency_step": 0.1})
    first = counted(study)[0]
    other, spots, _ = counted(study.replace({"costs.failure_factor": 0.1}))
    assert spots == 0 and other.prior.design != first.prior.design
    assert other.hot_spot.damage == approx(other._detail.hot_spot.damage, rel=0.01)


def nudged(value):
    """Each way to change one number, flag or word in a section, with its dotted name."""
    if isinstance(value, Section):
        for name, own in value:
            yield from ((f"{name}.{key}".rstrip("."), value.model_copy(update={name: new})) for key, new in nudged(own))
    elif isinstance(value, tuple):
        for index, own in enumerate(value):
            yield from ((f"{index}.{key}", (*value[:index], new, *value[index + 1 :])) for key, new in nudged(own))
    elif value == "static":
        yield "", "cyclic"
    elif value is not None:
        yield "", not value if isinstance(value, bool) else value + ("x" if isinstance(value, str) else 1)


FLOORED = "simulation.cutoff", "simulation.time_step", "simulation.modes"
"""With blades, these count only beyond a floor that one nudge does not pass."""


def anchors_of(keys):
    return repr(designs_of(keys).anchor_piles.monopiles)


def key_of(keys):
    """Of the first design's damage, as the cache would be asked for it."""

    class Asked(Cache):
        def rows(self, points, compute):
            raise LookupError(points[0][0])

    designs = designs_of(keys)
    with pytest.raises(LookupError) as asked:
        designs.damages(designs.on_soil(3e7), designs.anchor_piles, "", Execution(cache=Asked(Path("unused"))))
    return asked.value.args[0]


@pytest.mark.filterwarnings("ignore:Pydantic serializer")
@pytest.mark.parametrize(
    ("example", "unused"),
    [
        ("soil-test", ("structure.transition", "loads.tower_drag", "turbine.efficiency")),
        ("iea15mw", (*(f"soil.layers.{index}.kind" for index in range(4)), *FLOORED, "loads.bias_cov")),
    ],
)
def test_each_physical_input_changes_the_key_and_no_other_does(example, unused):
    study = bn.load_study(example)
    sizes = {key: own[-1:] for key, own in study.inputs.get("grid", {}).items() if isinstance(own, list)}
    keys = study.replace({"grid": sizes, "uncertain": []} if sizes else {})._file._keys
    others = ("format", "title", "soil.modulus", "soil.frequency_cov", "fatigue.miner_cov", "fatigue.weld_", *unused)
    others += ("structure.yield_strength", "structure.flange_spacing", "soil.strength_")
    own, first, wrong = ("designs.0.diameter", "designs.0.thickness", "grid"), key_of(keys), []
    for name, other in nudged(keys):
        physical = name.split(".")[0] in MonopileKeys.model_fields and not name.startswith(others)
        # Cycles are counted on a few of the designs, and every design's damage leans on those.
        physical |= name.startswith("designs.") and anchors_of(other) != anchors_of(keys)
        wrong += [name] * ((key_of(other) != first) != (physical or name.startswith(own)))
    assert wrong == []


def test_the_content_of_each_file_changes_the_key(tmp_path):
    pytest.importorskip("ruamel.yaml")
    writers = {
        "site.metocean": lambda path, n: site_files.series(seed=n).to_csv(path, index=False),
        "turbine.windio": lambda path, n: path.write_text(site_files.windio(1).replace("1e5", f"{n}e5")),
        "soil.soundings": lambda path, n: site_files.cpt_csv(path, 33 + n),
    }
    for index, (key, write) in enumerate(writers.items()):
        path, keys = tmp_path / f"{index}.txt", set()
        data = NREL.replace({"structure": {"tower": NREL.inputs["structure"]["tower"]}})._file.document
        data = data | {"structure": {}} if key == "turbine.windio" else data
        for n in (1, 2):
            write(path, n)
            os.utime(path, (0, 0))
            value = {"files": path, "profile": "S1"} if key == "soil.soundings" else path
            keys.add(key_of(study_of(changed(data, {key: value}), tmp_path)._file._keys))
        assert len(keys) == 2, key
    study = farms.single(tmp_path).replace({"numerics.tolerance": 0.2})
    before = study.run().prior.expected_cost
    (tmp_path / "damage.csv").write_text(
        (tmp_path / "damage.csv").read_text().replace("d4,", "x,").replace("d7,", "d4,").replace("x,", "d7,")
    )
    assert study.replace({}).run().prior.expected_cost != before


def test_any_change_of_the_code_misses_the_entries(tmp_path, monkeypatch):
    package = Path(shutil.copytree(Path(bn.__file__).parent, tmp_path / "copy"))
    assert code_version(package) == CODE_VERSION
    (package / "limits/sn.py").write_text("changed")
    store = Cache(tmp_path / "cache")
    store.rows([("k", (1.0,))], lambda _: np.ones((1, 1)))
    monkeypatch.setattr(cache_module, "CODE_VERSION", code_version(package))
    assert store.rows([("k", (1.0,))], lambda _: np.zeros((1, 1))) == 0


@dataclass
class Changeable:
    size: float


@pytest.mark.parametrize("argument", [Changeable(1), lambda: 1, np.ones(2), object()])
def test_an_argument_that_could_hide_a_change_makes_no_key(argument):
    with pytest.raises(TypeError, match="may hold more than its hash"):
        digest(argument)


def squares(store, key, numbers, asked=None):
    def compute(missing):
        (asked if asked is not None else []).extend(missing)
        return np.array([[numbers[index] ** 2] * 50 for index in missing], float)

    assert store.rows([(key, (float(n),)) for n in numbers], compute)[:, 0].tolist() == [n**2 for n in numbers]


@pytest.mark.parametrize(
    "harm", [lambda b: b"", lambda b: b[:-9], lambda b: b[:-3] + b"\1" + b[-2:], lambda b: b"junk" * 99]
)
def test_a_corrupt_entry_is_computed_again(tmp_path, harm):
    store, asked = Cache(tmp_path), []
    squares(store, "k", [1, 2])
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(harm(entry.read_bytes()))
    for _ in range(2):
        squares(store, "k", [1, 2], asked)
    assert asked == [0, 1]


def test_a_folder_that_cannot_be_written_and_many_writers_at_once(tmp_path):
    (tmp_path / "file").write_text("mine")
    squares(Cache(tmp_path / "file/below"), "k", [1, 2])
    squares(Cache(tmp_path / "kept"), "k", [1])
    with pytest.MonkeyPatch.context() as patch:
        for name in ("write_bytes", "replace", "unlink"):
            patch.setattr(Path, name, lambda *_, **__: os.close(-1))
        squares(Cache(tmp_path / "kept"), "k", [1, 2], asked := [])
    assert asked == [1]
    with ThreadPoolExecutor(8) as pool:
        list(
            pool.map(
                lambda n: squares(Cache(tmp_path / "shared", 3e4), f"k{n % 5}", range(n % 7, n % 7 + 4)), range(300)
            )
        )


def test_the_size_is_bounded_and_other_files_are_left_alone(tmp_path):
    (tmp_path / "thesis.physics").write_bytes(bytes(200_000))
    store, asked = Cache(tmp_path, 100_000), []
    for index in range(100):
        squares(store, f"k{index}", range(10))
    assert 200_000 < sum(path.stat().st_size for path in tmp_path.iterdir()) < 300_000
    squares(store, "k99", range(10), asked)
    assert asked == [] and (tmp_path / "thesis.physics").exists()


def test_the_switches(monkeypatch, tmp_path):
    monkeypatch.setenv("BN_OWT_CACHE", "OFF")
    assert Cache.from_environment().folder is None
    monkeypatch.setenv("BN_OWT_CACHE", str(tmp_path))
    monkeypatch.setenv("BN_OWT_CACHE_MB", "5")
    assert Cache.from_environment() == Cache(tmp_path, 5e6)
    monkeypatch.setenv("BN_OWT_CACHE_MB", "much")
    with pytest.raises(bn.InputError, match="BN_OWT_CACHE_MB"):
        Cache.from_environment()
