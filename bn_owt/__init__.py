"""Which offshore wind foundation to build, which tests to buy first, and what they are worth."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bn_owt._version import __version__
from bn_owt.errors import AnalysisWarning, InputError

if TYPE_CHECKING:
    from bn_owt.decision import (
        Comparison,
        Diagram,
        Estimate,
        Likelihood,
        Model,
        RiskProfile,
        Samples,
        Solution,
        fit_likelihood,
        lognormal,
        normal,
        read_network,
        read_xdsl,
    )
    from bn_owt.readers.cpt import read_cpt
    from bn_owt.readers.layout import read_layout
    from bn_owt.readers.metocean import read_metocean
    from bn_owt.readers.results import read_result
    from bn_owt.readers.windio import read_windio
    from bn_owt.report.diagram_plot import plot_diagram
    from bn_owt.report.files import save
    from bn_owt.report.solution_plots import plot_policy, plot_ranking, plot_risk_profile
    from bn_owt.studies.result import Result
    from bn_owt.studies.study import Study, load_study, new_study

__all__ = [
    "AnalysisWarning",
    "Comparison",
    "Diagram",
    "Estimate",
    "InputError",
    "Likelihood",
    "Model",
    "Result",
    "RiskProfile",
    "Samples",
    "Solution",
    "Study",
    "__version__",
    "fit_likelihood",
    "load_study",
    "lognormal",
    "new_study",
    "normal",
    "plot_diagram",
    "plot_policy",
    "plot_ranking",
    "plot_risk_profile",
    "read_cpt",
    "read_layout",
    "read_metocean",
    "read_network",
    "read_result",
    "read_windio",
    "read_xdsl",
    "save",
]


_MODULES = {
    "report.diagram_plot": ("plot_diagram",),
    "report.files": ("save",),
    "report.solution_plots": ("plot_policy", "plot_ranking", "plot_risk_profile"),
    "readers.cpt": ("read_cpt",),
    "readers.layout": ("read_layout",),
    "readers.metocean": ("read_metocean",),
    "readers.results": ("read_result",),
    "readers.windio": ("read_windio",),
    "studies.result": ("Result",),
    "studies.study": ("Study", "load_study", "new_study"),
}


def __getattr__(name: str) -> Any:
    # The numerical libraries take seconds to load, so each name is imported on first use.
    if name not in __all__:
        raise AttributeError(f"module 'bn_owt' has no attribute {name!r}")
    module = next((module for module, names in _MODULES.items() if name in names), "decision")
    return getattr(import_module(f"bn_owt.{module}"), name)


def __dir__() -> list[str]:
    return __all__
