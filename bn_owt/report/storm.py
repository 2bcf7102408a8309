"""The report of a storm study."""

from bn_owt.report import assumptions
from bn_owt.report import storm_plots as plots
from bn_owt.report.page import Chapter, Picture, Table, page
from bn_owt.studies.storm.findings import Fragility, Point
from bn_owt.studies.storm.result import LIMITS, StormResult
from bn_owt.studies.wording import euros, years

_FAMILIES = {"gev": "GEV", "weibull": "Weibull", "lognormal": "lognormal"}


def report(result: StormResult) -> str:
    inputs = result._inputs
    errors = (
        "The numerical error covers the interpolation between storms, and the storms beyond the first and the last. "
        "The seed scatter is the standard error from the limited number of runs."
    )
    chapters = [_hazard(result)] if result._storms else []
    chapters += [_demand(result), _fragility(result), _tail(result), _loss(result)]
    notes = [
        *(
            []
            if inputs.maxima
            else assumptions.of_storm_loads(inputs.storm, bool(inputs.soil.layers), inputs.loads.diffraction)
        ),
        *assumptions.of_collapse(inputs.storm),
        "The year's worst storm stands for all of that year. A collapse costs the replacement and the revenue of the "
        "downtime, without discounting, whatever the number of turbines lost.",
    ]
    return page(result, errors, chapters, notes)


def _hazard(result: StormResult) -> Chapter:
    storm, first = result._inputs.storm, result._storms[0]
    rows = [
        [
            years(a.return_period),
            *(f"{x:.1f}" for x in (a.wind_speed, b.wind_speed, a.wave_height, b.wave_height, b.peak_period)),
            "yes" * own.depth_limited,
        ]
        for own in result._storms
        for a, b in [(own.hazard, own.simulated)]
    ]
    return Chapter(
        "The storms",
        [
            f"The hazard's wind is a mean over {storm.hazard.wind_averaging / 60:g} minutes, and its Hs holds for "
            f"{storm.hazard.wave_averaging / 3600:.3g} hours. A run lasts {storm.duration / 60:g} minutes. Each is "
            "scaled so that the likeliest largest gust and wave of that time come within one run: Hs by the root of "
            "the ratio of ln N, for N waves. In the first storm the wind changes by a factor of "
            f"{first.simulated.wind_speed / first.hazard.wind_speed:.2f}, and Hs by "
            f"{first.simulated.wave_height / first.hazard.wave_height:.2f} after the limit of the depth.",
            Picture(
                plots.hazard(result),
                "Wind and waves by return period. Beyond the dotted line the hazard is extrapolated.",
            ),
            Table(["Years", "Wind, m/s", "simulated", "Hs, m", "simulated", "Tp, s", "Limited by depth"], rows),
        ],
    )


def _demand(result: StormResult) -> Chapter:
    rows = [
        [
            _name(own.component, own.limit_state),
            f"{own.elevation:.1f}",
            *(f"{own.log_likelihood[f]:.0f}" for f in _FAMILIES),
            _FAMILIES[own.family],
        ]
        for own in result.demand
    ]
    blocks: list[str | Picture | Table] = [
        "The demand is the largest utilisation in a run: the load over the capacity, at the worst section. Three "
        "distributions are fitted to the runs of each storm, and the one of the highest log-likelihood is used.",
        Table(["", "Worst at elevation, m", *_FAMILIES.values(), "Used"], rows),
        Picture(
            plots.demand_fits(result),
            f"Runs and their fits in three storms, for {LIMITS[result._inputs.storm.limit_state]}.",
        ),
    ]
    if history := result._make_history():
        caption = (
            f"Two minutes of the {years(float(history['return_period']))}-year storm, with both capacities of "
            "the pile as moments."
        )
        blocks.append(Picture(plots.history(history), caption))
    return Chapter("The demand", blocks)


def _fragility(result: StormResult) -> Chapter:
    def row(curve: Fragility) -> list[str]:
        fit = [years(curve.fit.median), f"{curve.fit.dispersion:.2f}"] if curve.fit else ["", ""]
        return [_name(curve.component, curve.limit_state), result._median(curve), *fit]

    rows = [[*row(c), f"{result._annual_by_curve[c.component, c.limit_state]:.1e}"] for c in result.curves]
    return Chapter(
        "Fragility",
        [
            "The median is the storm that is as likely to bring collapse as not. A lognormal curve is fitted to the "
            "points, and its median may lie beyond them. The annual probability uses the points, not that curve. "
            + result._remarks()[0],
            Table(["", "Median, years", "Fitted median", "Dispersion", "Annual probability"], rows),
            Picture(
                plots.limit_states(result),
                "Both limit states, without the uncertain variables (dashed; analyses 1 and 2) and with them (analysis "
                "3). Bars are standard errors, and lines are the fitted curves.",
            ),
            Picture(
                plots.lengths(result),
                "The same storms held for longer, by joining runs (analysis 1). The longer curves show the bias of a "
                "length that does not match the hazard.",
            ),
        ],
    )


def _tail(result: StormResult) -> Chapter:
    settings, limit = result._inputs.reliability, result._inputs.storm.limit_state
    exact = next((c for c in result.curves if (c.component, c.limit_state) == ("monopile", "mcr")), result.curves[0])
    plain, subset = (result._analysis(number, exact.component, exact.limit_state).points for number in (4, 5))
    rows = [
        [
            years(own[0].return_period),
            *map(_estimate, own),
            *(f"{p.standard_error / p.probability:.2f}" if p.standard_error else "" for p in own),
        ]
        for own in zip(plain, subset, exact.points, strict=True)
    ]
    head = ["Years", "Monte Carlo", "Subset", "Quadrature", "CoV, Monte Carlo", "CoV, subset", "CoV from the runs"]
    return Chapter(
        "Rare collapses",
        [
            f"Plain Monte Carlo has {settings.samples} samples (analysis 4). Subset simulation has "
            f"{settings.subset_samples} on each level, and its error comes from {settings.subset_repeats} independent "
            "repeats (analysis 5). A quadrature of the same limit state gives the figures at the top. All three share "
            "the error that comes from the runs. With few samples, subset simulation errs a little on the high side.",
            Picture(
                plots.tails(result, limit),
                f"The lower tail for {LIMITS[limit]}. Triangles are upper bounds, where nothing failed.",
            ),
            f"{_name(exact.component, exact.limit_state)}:",
            Table(head, rows),
        ],
    )


def _loss(result: StormResult) -> Chapter:
    loss = result._inputs.loss
    text = f"A collapse costs {euros(loss.per_collapse)}, of which {euros(loss.replacement)} is the replacement."
    if loss.turbines == 1:
        return Chapter("Loss", [text])
    return Chapter(
        "Loss",
        [
            f"{text} One storm hits all turbines, and they share the model uncertainties. Each has its own yield "
            f"strength and its own gusts and waves. {result._remarks()[1]}",
            Picture(plots.loss_exceedance(result), "The farm's loss exceedance curve."),
        ],
    )


def _name(component: str, limit: str) -> str:
    return f"{component.capitalize()}, {LIMITS[limit]}"


def _estimate(point: Point) -> str:
    return f"< {point.upper_bound:.0e}" if point.upper_bound else f"{point.probability:.2e}"
