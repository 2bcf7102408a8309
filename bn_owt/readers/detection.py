"""Which kind of file this is, by its content."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from bn_owt.errors import InputError, listing
from bn_owt.readers import ags, cpt, curves, gef, layout, metocean, storms, subdyn, windio
from bn_owt.readers.account import Understood, reading
from bn_owt.readers.forms import Form, headers
from bn_owt.readers.options import options_of
from bn_owt.readers.sheets import MAX_BYTES, is_workbook, read_sheets
from bn_owt.readers.text import read_text

_READERS: dict[Form, Callable[..., Understood]] = {
    cpt.FORM: cpt.read_cpt,
    storms.MAXIMA: storms.read_maxima,
    storms.HAZARD: storms.read_storms,
    metocean.FORM: metocean.read_metocean,
    **{form: partial(curves.read_curves, subject=subject) for subject, form in curves.FORMS.items()},
    layout.FORM: layout.read_layout,
}


def read_any(path: Path, **options: Any) -> Understood:
    with reading(path):
        return _reader(path, options)(path, **options)


def _reader(path: Path, options: dict[str, Any]) -> Callable[..., Understood]:
    settled = options_of(options)
    text = "" if is_workbook(path) else read_text(path, MAX_BYTES, settled.encoding)
    if ags.is_ags(text) or gef.is_gef(text):
        return cpt.read_cpt
    if subdyn.is_subdyn(text):
        return subdyn.read_subdyn
    if path.suffix.lower() in (".yaml", ".yml") or (
        text.count(":", 0, 20_000) > 5 and windio.is_windio(text[:500_000])
    ):
        return windio.read_windio
    sheets = read_sheets(path, settled)
    found = [(form, header) for form in _READERS for header in headers(sheets, form, settled)]
    met = {form: len(form.needs) - len(form.lacking(header.present)) for form, header in found}
    complete = [form for form, header in found if not form.lacking(header.present)]
    likely = complete or [
        form
        for form, header in sorted(found, key=lambda f: -len(f[1].present))
        if met[form] and len(header.present) > 1
    ]
    if likely:
        return _READERS[likely[0]]
    seen = f" Line {found[0][1].line} has the headings {listing(filter(None, found[0][1].headings))}." if found else ""
    raise InputError(
        "this is not known as a cone test, a metocean record, a windIO turbine, a SubDyn frame, a layout or a table of "
        f"frequency, damage, storms or maxima.{seen} Name your columns with keys such as columns.cone_resistance or "
        "columns.wave_height."
    )
