"""What import-linter cannot hold of the layout."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path

import pytest
from loading import converted
from pydantic import BaseModel

import bn_owt as bn
from bn_owt.inputs.examples import examples
from bn_owt.inputs.study_file import StudyFile


def parts(value):
    yield value
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    for own in value.values() if isinstance(value, Mapping) else value if isinstance(value, list | tuple) else ():
        yield from parts(own)


@pytest.mark.parametrize("example", examples())
def test_no_part_of_a_study_file_leaves_inputs(example):
    found = list(parts(converted(bn.load_study(example))))
    assert len(found) > 80 and not [own for own in found if isinstance(own, BaseModel | StudyFile)]


def test_the_studies_are_under_a_quarter_of_the_source():
    def lines(folder):
        return sum(len(path.read_bytes().splitlines()) for path in folder.rglob("*.py"))

    package = Path(bn.__file__).parent
    assert lines(package / "studies") < lines(package) / 4


def test_the_tables_of_the_physics_reach_as_far_as_the_engine_samples():
    from bn_owt.decision.continuous import scores
    from bn_owt.reliability import variables

    assert variables.REACH >= scores.REACH
