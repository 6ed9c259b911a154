"""Above 20 jobs nothing else checks a proof, and with the search beside it a lost schedule would go unnoticed."""

import pytest
from planted import permuted, planted
from stepping import alone, assigned, finish

import pmsched
from pmsched.exact.branch_and_price import BranchAndPrice, tree
from pmsched.exact.branch_and_price.branching import split_fractional

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("jobs", "machines"), [(21, 3), (26, 5), (35, 4)])
@pytest.mark.parametrize("unrelated", [False, True])
def test_the_prover_finds_a_planted_optimum(jobs, machines, unrelated):
    for seed in range(3):
        instance, optimum, _ = planted(seed, jobs, machines, unrelated)
        result = alone("prover", instance, work=2e9)
        assert (result.lower_bound, result.makespan) == (optimum, optimum), seed


@pytest.mark.parametrize(
    ("jobs", "machines", "unrelated"), [(40, 8, True), (64, 16, False), (100, 33, False), (300, 150, False)]
)
def test_the_tree_never_loses_a_planted_optimum(jobs, machines, unrelated, monkeypatch):
    """Only the child that holds the planted schedule is followed, so a wrong cut-off cannot hide in a large tree."""
    instance, optimum, sequences = planted(0, jobs, machines, unrelated)
    quick, branchings = assigned(instance), []

    def holds_the_schedule(allowed):
        kinds = quick.network.kind
        return all(allowed[kind, [jobs, *s], [*s, jobs]].all() for kind, s in zip(kinds, sequences, strict=True))

    def follow_the_schedule(allowed, flow):
        if (children := split_fractional(allowed, flow)) is None:
            return None
        branchings.append(len(children))
        (child,) = filter(holds_the_schedule, children)
        return [child]

    monkeypatch.setattr(tree, "split_fractional", follow_the_schedule)
    # At the optimum itself the root is whole, and nothing would branch.
    for target in optimum + 3, optimum + 6, optimum + 12:
        assert not finish(BranchAndPrice(quick.network, quick.assignment).decide(target, nodes=6)).impossible
    assert branchings


@pytest.mark.parametrize(("jobs", "machines"), [(21, 5), (30, 3), (36, 5)])
def test_the_order_of_the_jobs_does_not_change_the_optimum(jobs, machines):
    instance = pmsched.generate(jobs=jobs, machines=machines, group="G4", seed=7)
    results = [alone("prover", permuted(instance, seed), work=2e9) for seed in range(3)]
    assert {result.status for result in results} == {pmsched.Status.OPTIMAL}
    assert len({result.makespan for result in results}) == 1
