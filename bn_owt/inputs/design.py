"""A study file of kind "design"."""

from dataclasses import dataclass, replace

from bn_owt.errors import InputError, listing
from bn_owt.inputs.choice import ChoiceInputs, SoilTest, choice_fields
from bn_owt.inputs.designs import at_medians, design_set_of, read_own_tables
from bn_owt.inputs.document import Document
from bn_owt.inputs.from_files import checked_with_files
from bn_owt.inputs.hazard_files import with_hazard_files
from bn_owt.inputs.inspection import recalled_keys, strategy_of
from bn_owt.inputs.keys.design import Schema
from bn_owt.inputs.keys.schema import made
from bn_owt.inputs.monopile import lifetime_loads_of
from bn_owt.inputs.storm import Storms, collapse_check_of, storms_of
from bn_owt.inputs.user_files import UserFiles
from bn_owt.monopile.code_check import CodeCheck
from bn_owt.monopile.designs import Designs
from bn_owt.monopile.fatigue import check_work
from bn_owt.monopile.storms.strength import CollapseCheck
from bn_owt.monopile.tables.inspected import Strategy

_CLEAR_OF_THE_CODE = 0.95


@dataclass(frozen=True, eq=False)
class DesignInputs(ChoiceInputs):
    """`grid_size` counts the designs that are too slender too, and `grid_walls` are the grid's thicknesses."""

    test: SoilTest
    code_check: CodeCheck | None
    storms: Storms | None
    collapse: CollapseCheck | None
    inspection: Strategy | None
    grid_size: int
    grid_walls: tuple[float, ...]


def checked(data: Document, files: UserFiles) -> Schema:
    keys = checked_with_files(Schema, with_hazard_files(data, files), files)
    if not keys.has_own_damage:
        # Refused at once, since a design's table has at least five points.
        check_work(lifetime_loads_of(keys), 5 * len(keys.piles))
    read_own_tables(keys, files)
    files.recalled += recalled_keys(keys.inspection)
    return keys


def converted(name: str, keys: Schema, files: UserFiles) -> DesignInputs:
    if keys.soil.soundings and len(files.soundings) > 1 and keys.soil.soundings.names is None:
        raise InputError(
            f"soil.soundings.names: the files hold {listing(s.name for s in files.soundings)}. Name those at this "
            'turbine\'s position; a study of kind "farm" can use distant ones too.'
        )
    design_set, storm = design_set_of(keys, files), keys.storm
    common = choice_fields(name, keys, files, keys.test.cost)
    if (search := common["search"]) and keys.code_check:
        most = (
            _CLEAR_OF_THE_CODE
            * _at_medians_over_stated(design_set.designs, common["stated"])
            / keys.code_check.fatigue_factor
        )
        common["search"] = replace(search, stakes=replace(search.stakes, most_damage=most))
    return DesignInputs(
        **common,
        design_set=design_set,
        test=made(SoilTest, keys.test),
        code_check=made(CodeCheck, keys.code_check) if keys.code_check else None,
        storms=storms_of(at_medians(keys, design_set.uncertain), storm) if storm else None,
        collapse=collapse_check_of(keys, storm, storm.extent == "structure") if storm else None,
        inspection=strategy_of(keys.inspection) if keys.inspection else None,
        grid_size=keys.grid.size if keys.grid else len(keys.piles),
        grid_walls=keys.grid.thickness if keys.grid else (),
    )


def _at_medians_over_stated(medians: Designs, stated: Designs) -> float:
    """Their damage, as far as the S-N curve and the factor on the loads go."""
    loads = (medians.loads.model_factor / stated.loads.model_factor) ** 5
    return loads * stated.check.welds.life_factor / medians.check.welds.life_factor
