import itertools
import math

import numpy as np
import pytest
from oracle import load, random_instance

from pmsched import generate
from pmsched.mip.model import Model, model_size
from pmsched.mip.rows import beyond, within, without
from pmsched.problem import to_integers


def model_of(instance):
    data = to_integers(instance, 2**40)
    return data, Model(data, data.horizon)


def all_schedules(n, m):
    for order in itertools.permutations(range(n)):
        for cuts in itertools.combinations_with_replacement(range(n + 1), m - 1):
            yield [list(order[a:b]) for a, b in itertools.pairwise([0, *cuts, n])]


@pytest.mark.parametrize(("m", "n", "columns", "rows"), [(3, 15, 721, 1383), (3, 20, 1261, 2443), (5, 30, 4651, 9065)])
def test_the_papers_instances_get_no_additions(m, n, columns, rows):
    _, model = model_of(generate(jobs=n, machines=m, group="G1"))
    blocks = model.rows.values()
    built = len(model.upper), sum(map(len, blocks)), sum(block.columns.size for block in blocks)
    assert built == model_size(n, m)
    assert built[:2] == (columns, rows)
    assert all(name.startswith("(") for name in model.rows)


def test_the_rows_are_the_printed_equations():
    n, m, ceiling = 4, 2, 500
    instance = generate(jobs=n, machines=m, group="G5")
    data = to_integers(instance, 2**40)
    jobs, machines, dummy, cmax = range(n), range(m), None, m * n * n + m * n
    before = {j: [i for i in (dummy, *jobs) if i != j] for j in jobs}

    def x(i, j, k):
        return (k * n + (j if i is dummy else i)) * n + j

    def c(j, k):
        return m * n * n + k * n + j

    printed = [({x(i, j, k): 1 for k in machines for i in before[j]}, "=", 1) for j in jobs]
    printed += [({x(i, j, k): 1 for k in machines for j in jobs if j != i}, "<", 1) for i in jobs]
    printed += [({x(dummy, j, k): 1 for j in jobs}, "<", 1) for k in machines]
    for j, k in itertools.product(jobs, machines):
        p = data.processing[k, j]
        printed += [({c(j, k): 1, x(dummy, j, k): -p}, ">", 0), ({cmax: 1, c(j, k): -1}, ">", 0)]
        for i in before[j][1:]:
            length = data.setup[0, i, j] + p
            big_m = ceiling + length
            printed.append(({x(h, i, k): 1 for h in before[i] if h != j} | {x(i, j, k): -1}, ">", 0))
            printed.append(({c(j, k): 1, x(i, j, k): -big_m, c(i, k): -1}, ">", length - big_m))
    built = [
        (sorted(zip(columns, weights, strict=True)), block.sense, rhs)
        for block in Model(data, ceiling).rows.values()
        for columns, weights, rhs in zip(block.columns, block.coefficients, block.rhs, strict=True)
    ]
    assert sorted(built) == sorted((sorted(terms.items()), sense, rhs) for terms, sense, rhs in printed)


@pytest.mark.parametrize("seed", range(40))
def test_exactly_the_allowed_schedules_are_solutions_at_their_makespan(seed):
    instance = random_instance(seed, max_jobs=3)
    data, model = model_of(instance)

    def solves(values):
        return (values <= model.upper).all() and all(rows.hold(values) for rows in model.rows.values())

    for sequences in all_schedules(instance.num_jobs, instance.num_machines):
        makespan = max(load(instance, machine, jobs) for machine, jobs in enumerate(sequences))
        values = model.encode(sequences)
        assert solves(values) == (makespan < math.inf)
        assert model.decode(values.astype(float)) == sequences
        if makespan < math.inf:
            assert data.to_time(values[model.makespan]) == pytest.approx(makespan)
            values[model.makespan] -= 1
            assert not solves(values)


def test_a_cycle_is_not_decoded_as_a_schedule():
    _, model = model_of(generate(jobs=3, machines=1, group="G1"))
    values = np.zeros(len(model.upper))
    values[[0 * 3 + 1, 1 * 3 + 2, 2 * 3 + 0]] = 1
    assert model.decode(values) is None


def test_added_rows_mean_what_they_say():
    _, model = model_of(generate(jobs=4, machines=2, group="G1"))
    centre = [[2, 0], [1, 3]]
    for sequences in all_schedules(4, 2):
        values = model.encode(sequences)
        hamming = np.abs(values - model.encode(centre))[: model.num_binaries].sum()
        for radius in range(11):
            assert within(centre, radius).hold(values) == (hamming <= radius)
            assert beyond(centre, radius).hold(values) == (hamming >= radius + 1)
        assert without(4, 1, [3, 0]).hold(values) == (sequences[1] != [3, 0])
