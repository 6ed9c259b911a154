"""One thread's search: annealing in rounds, each longer than the one before."""

import os
from collections.abc import Callable, Iterator

import numpy as np

from pmsched.bounds.jit import Floats
from pmsched.bounds.network import least_setups
from pmsched.methods.hybrid.board import Board
from pmsched.methods.hybrid.exchange import exchange
from pmsched.methods.hybrid.guide import build_guide, is_reversible
from pmsched.methods.hybrid.rebuild import insert_all, new_undo, rebuild
from pmsched.methods.hybrid.tours import Goal, get_sequences, new_tours, set_sequences

P = dict(hot=1.0, cold=0.2, k0=10, k1=1, cap=10.0, up=1.2, mix=0.5, grow=1.3, first=3e4, osc=1.0)
_SLICE = 500_000


class Search:
    def __init__(self, board: Board, seed: int, work_left: Callable[[], float]) -> None:
        network = board.network
        self._board = board
        self._network = network
        self._work_left = work_left
        self._tours = new_tours(network, seed)
        self._undo = new_undo(network)
        weights = board.quick.assignment.weights
        self._unit = weights.mean()
        self._weight: Floats = np.maximum(weights / self._unit, 0.1)
        self._reversible = is_reversible(network)
        self._random = np.random.Generator(np.random.PCG64(seed))

    def construct(self) -> None:
        network, board = self._network, self._board
        durations = network.processing[:, : network.num_jobs].min(axis=0)
        order = np.argsort(-durations, kind="stable").astype(np.int32)
        target = int(durations.sum() // network.num_machines)
        insert_all(network, self._tours, Goal(self._weight, 1.0, 0.0, 0), self._undo, order) if False else None
        _ = target
        self._spread(order)
        board.offer(get_sequences(self._tours), int(self._tours.load.max()))

    def _spread(self, order) -> None:
        network, tours = self._network, self._tours
        for batch in np.array_split(order, min(len(order), 64)):
            target = int(np.average(tours.load, weights=self._weight))
            insert_all(network, tours, Goal(self._weight, 10.0, 0.0, target), self._undo, batch)

    def _guide(self):
        network, board = self._network, self._board
        jobs = network.num_jobs
        if not board.assigned or self._reversible:
            price = np.append((self._weight[:, None] * network.processing[:, :jobs]).min(axis=0), 0)
        else:
            column = board.quick.assignment.column_price
            price = np.append(column[:jobs], column[jobs:].max()) / self._unit
        return build_guide(network, self._weight, price, self._reversible, self._tours.random)

    def steps(self) -> Iterator[int]:
        network, board, tours = self._network, self._board, self._tours
        jobs = network.num_jobs
        if board.best is None:
            self.construct()
        else:
            set_sequences(network, tours, board.best)
        penalty = 1.0
        length = P["first"] * jobs
        while True:
            guide, grain = self._guide()
            yield guide.successors.shape[0] * jobs * jobs * 3
            typical = max(1.0, min(board.upper, network.forbidden) * network.num_machines / jobs)
            grain = max(grain, P.get("floor", 1.0), typical / jobs * P.get("pg", 0.0))
            left = self._work_left()
            if left < length * (1 + P["grow"]):
                length = max(left, _SLICE)
            done, turn = 0, 0
            spent = [0, 0]
            while done < length:
                x = done / length
                temperature = grain * P["hot"] * (P["cold"] / P["hot"]) ** x
                imbalance = tours.load.max() - max(board.upper - 1, tours.load @ self._weight / self._weight.sum())
                tolerated = temperature * P["k0"] * (P["k1"] / P["k0"]) ** x
                penalty = min(P["cap"], penalty * P["up"]) if imbalance > tolerated else max(0.01, penalty / P["up"])
                goal = Goal(self._weight, penalty, temperature, board.upper - 1)
                budget = int(min(_SLICE, length / 200))
                if spent[1] < P["mix"] * done:
                    work = rebuild(network, guide, tours, goal, self._undo, budget)
                    spent[1] += work
                else:
                    work = exchange(network, guide, tours, goal, budget)
                done += work
                makespan = int(tours.load.max())
                if makespan < board.upper:
                    board.offer(get_sequences(tours), makespan)
                yield work
            length *= P["grow"]
