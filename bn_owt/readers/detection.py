"""Which kind of file this is, by its content."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from bn_owt.errors import InputError, listing
from bn_owt.readers import cpt, curves, history, layout, metocean, openfast, rotor_tables, storms, subdyn, windio
from bn_owt.readers.archives import all_delivered, only_one
from bn_owt.readers.content import FileContent, reading
from bn_owt.readers.layout.geojson import is_geojson
from bn_owt.readers.layout.windio_plant import is_plant
from bn_owt.readers.metocean.scatter_matrix import holds_matrix
from bn_owt.readers.options import Options, options_of
from bn_owt.readers.remedies import with_remedies
from bn_owt.readers.tables.kinds import TableKind, headers
from bn_owt.readers.tables.sheets import Sheet
from bn_owt.readers.tables.workbook import sheets_of

Reader = Callable[..., FileContent]
_READERS: dict[TableKind, Reader] = {
    cpt.TABLE_KIND: cpt.read_cpt,
    storms.MAXIMA: storms.read_maxima,
    storms.HAZARD: storms.read_storms,
    metocean.TABLE_KIND: metocean.read_metocean,
    **{table_kind: partial(curves.read_curves, subject=subject) for subject, table_kind in curves.TABLE_KINDS.items()},
    history.TABLE_KIND: history.read_history,
    layout.TABLE_KIND: layout.read_layout,
}


@with_remedies
def read_any(path: Path, **options: Any) -> FileContent:
    with reading(path):
        return _reader(path, options_of(options))(path, **options)


def _reader(path: Path, options: Options) -> Reader:
    if openfast.is_output(path):
        return openfast.read_output
    files = all_delivered(path, options)
    if all(file.is_netcdf for file in files):
        return metocean.read_metocean
    if len(files) > 1 and 2 * sum(cpt.holds_cone_tests(file, options) for file in files) > len(files):
        return cpt.read_cpt
    file = only_one(files)
    text = "" if file.is_workbook else file.text(options)
    if cpt.is_cone_format(text):
        return cpt.read_cpt
    if subdyn.is_subdyn(text):
        return subdyn.read_subdyn
    if rotor_tables.is_rotor_tables(text):
        return rotor_tables.read_rotor_tables
    if is_geojson(text) or is_plant(text):
        return layout.read_layout
    looks_like_yaml = text.count(":", 0, 20_000) > 5 and windio.is_windio(text[:500_000])
    if file.name.suffix.lower() in (".yaml", ".yml") or looks_like_yaml:
        return windio.read_windio
    return _of_table(sheets_of(file, options), options)


def _of_table(sheets: Sequence[Sheet], options: Options) -> Reader:
    found = [(table_kind, header) for table_kind in _READERS for header in headers(sheets, table_kind, options)]
    complete = [(table_kind, header) for table_kind, header in found if not table_kind.lacking(header.present)]
    # Any table may have coordinates.
    sure = [kind for kind, header in complete if kind is not layout.TABLE_KIND or {"name", "depth"} <= header.present]
    if not sure and holds_matrix(sheets):
        return metocean.read_metocean
    fullest = sorted(found, key=lambda pair: -len(pair[1].named))
    told = [table_kind for table_kind, header in fullest if header.named & set(table_kind.telling)]
    begun = [k for k, h in fullest if len(k.lacking(h.named)) < len(k.needs) and len(h.named) > 1]
    if likely := [*sure, *told, *(table_kind for table_kind, _ in complete), *begun]:
        return _READERS[likely[0]]
    seen = ""
    if fullest:
        seen = f" Line {fullest[0][1].line} has the headings {listing(filter(None, fullest[0][1].headings))}."
    if not fullest and any(sheet.text[:1] == sheet.delimiter for sheet in sheets if sheet.text):
        seen = r" If it is a scatter matrix, write Hs \ Tp or Hs \ Tz in its corner."
    raise InputError(
        "this is not known as a cone test, a metocean record, a windIO turbine or plant, a SubDyn frame, OpenFAST's "
        f"output, a rotor's Cp_Ct_Cq, a layout, a weld's history, or a table of frequency, damage, storms or "
        f"maxima.{seen}"
    )
