"""Which offshore wind foundation to build, which tests to buy first, and what they are worth."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bn_owt._version import __version__
from bn_owt.errors import AnalysisWarning, InputError

if TYPE_CHECKING:
    from bn_owt.decision import (
        Diagram,
        Estimate,
        Likelihood,
        Model,
        RiskProfile,
        Solution,
        fit_likelihood,
        lognormal,
        normal,
        read_xdsl,
    )
    from bn_owt.readers.cpt import read_cpt
    from bn_owt.readers.layout import read_layout
    from bn_owt.readers.metocean import read_metocean
    from bn_owt.readers.windio import read_windio
    from bn_owt.report import plot_diagram, plot_policy, plot_ranking, plot_risk_profile, save
    from bn_owt.studies.result import Result
    from bn_owt.studies.study import Study, load_study

__all__ = [
    "AnalysisWarning",
    "Diagram",
    "Estimate",
    "InputError",
    "Likelihood",
    "Model",
    "Result",
    "RiskProfile",
    "Solution",
    "Study",
    "__version__",
    "fit_likelihood",
    "load_study",
    "lognormal",
    "normal",
    "plot_diagram",
    "plot_policy",
    "plot_ranking",
    "plot_risk_profile",
    "read_cpt",
    "read_layout",
    "read_metocean",
    "read_windio",
    "read_xdsl",
    "save",
]


def __getattr__(name: str) -> Any:
    # The numerical libraries take seconds to load, so each name is imported on first use.
    if name not in __all__:
        raise AttributeError(f"module 'bn_owt' has no attribute {name!r}")
    if name.startswith("plot_") or name == "save":
        return getattr(import_module("bn_owt.report"), name)
    if name.startswith("read_") and name != "read_xdsl":
        return getattr(import_module(f"bn_owt.readers.{name.removeprefix('read_')}"), name)
    package = {"Result": "studies.result", "Study": "studies.study", "load_study": "studies.study"}.get(
        name, "decision"
    )
    return getattr(import_module(f"bn_owt.{package}"), name)


def __dir__() -> list[str]:
    return __all__
