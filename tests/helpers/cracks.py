"""Cracks simulated one at a time by Paris's law in millimetres, with nothing of the program's; and small studies."""

import numpy as np
from loading import study_of

LAW = {"m": 3.0, "log_c": (-28.7, 0.35), "stress": (20.0, 0.25), "cycles": 1e7, "wall": 30.0}


def small_study(changes=None):
    """A weld whose stress is far from known, and stays through a repair."""
    crack = {"exponent": 3, "log_coefficient": {"mean": -28.7, "sd": 0.35}, "cycles_per_year": 1e7}
    crack |= {"stress_range": {"mean": "20 MPa", "cov": 0.25}, "critical_depth": "30 mm"}
    crack |= {"initial_depth": {"distribution": "exponential", "mean": "0.3 mm"}}
    document = {"format": 1, "kind": "lifetime", "life": 10, "crack": crack}
    document |= {"inspection": {"curve": {"mean_depth": "4 mm"}, "after_a_find": "nothing"}}
    document |= {"costs": {"inspection": 10, "repair": 100, "failure": 5000, "discount_rate": 0.04}}
    return study_of(document).replace(changes or {})


def stresses(random, shape):
    sd = np.sqrt(np.log1p(LAW["stress"][1] ** 2))
    return LAW["stress"][0] * random.lognormal(-(sd**2) / 2, sd, shape)


class Cracks:
    """Of `small_study`, each under its stress."""

    def __init__(self, random, stress):
        self.random, self.stress = random, stress
        self.depth, self.rate, self.stands = np.zeros(stress.shape), np.zeros(stress.shape), stress > 0
        self.renew(self.stands)

    def renew(self, which):
        self.depth[which] = self.random.exponential(0.3, which.sum())
        constant = self.random.lognormal(*LAW["log_c"], which.sum())
        self.rate[which] = constant * (self.stress[which] * np.sqrt(np.pi)) ** 3 * LAW["cycles"]

    def grow(self, which=True):
        """For a year. Gives those that fail in it."""
        grown = np.maximum(self.depth**-0.5 - self.rate / 2, LAW["wall"] ** -0.5) ** -2
        self.depth = np.where(which, grown, self.depth)
        failing = self.stands & (self.depth >= 0.9999 * LAW["wall"])
        self.stands = self.stands & ~failing
        return failing

    @property
    def detection(self):
        return 1 - np.exp(-self.depth / 4)

    def look(self):
        return self.stands & (self.random.random(self.depth.shape) < self.detection)


def cost_of_following(policy, cracks, years, prices=(10, 100, 5000)):
    """Each life's, by the table policy.csv."""
    steps = policy.drop_duplicates("step").set_index("step")
    year_of, repairs = np.append(-1, steps["year"]), np.append(False, steps["action"] == "repair")
    following = np.zeros((len(year_of), 2), int)
    following[policy["step"], (policy["outcome"] == "found") * 1] = [own or 0 for own in policy["next_step"]]
    step, cost = np.ones(cracks.depth.shape, int), 0
    for index, year in enumerate(years):
        due = cracks.stands & (year_of[step] == year)
        cracks.renew(renewed := due & repairs[step])
        failing = cracks.grow(~renewed)
        seen = due & ~renewed & cracks.stands
        cost += (prices[0] * seen + prices[1] * renewed + prices[2] * failing) / 1.04**index
        step = np.where(due, following[step, (seen & cracks.look()) * 1], step)
    return cost


def benchmark_cracks(random, count):
    """The depths (mm) of the benchmark `one-weld`, by age from 0 to 30."""
    rate = random.lognormal(-35.2, 0.5, count) * (random.normal(70, 10, count).clip(1) * np.pi**0.5) ** 3.5 * 1e6
    left = random.exponential(1, count) ** -0.75 - 0.75 * rate * np.arange(31)[:, None]
    return np.maximum(left, 20**-0.75) ** (-4 / 3)
