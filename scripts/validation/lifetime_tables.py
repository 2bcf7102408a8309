"""The table of docs/validation.md on inspection planning."""

import bn_owt as bn


def one_weld():
    head = "Inspection, repair, failure", "Interval", "Continuous model", "Ours", "Best periodic", "Policy"
    yield *head, "Simulated", "Lower bound"
    for *prices, interval, theirs in ((5, 100, 10_000, 5, 75.2), (1, 20, 10_000, 2, 23.35), (1, 50, 1000, 10, 17.25)):
        changes = dict(zip(("costs.inspection", "costs.repair", "costs.failure"), prices, strict=True))
        result = bn.load_study("one-weld").replace(changes).run()
        policy, costs = result.policy, [own.expected_cost for own in result.periodic]
        yield (
            *(", ".join(map(str, prices)), interval, theirs),
            *(f"{own:.2f}" for own in (costs[interval - 1], min(costs), policy.expected_cost)),
            f"{policy.simulated_cost:.2f} ± {policy.simulated_cost_error:.2f}",
            f"{policy.lower_bound:.2f} ({100 * (policy.lower_bound / policy.expected_cost - 1):.1f} %)",
        )
