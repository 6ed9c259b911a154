"""Splitting a node's schedules among children. Each child is the arcs that it allows; the likeliest comes last."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from pmsched.kernels.jit import Flags3, Floats2, Floats3

_WHOLE = 1e-4
_FAVOURITE_FLOW = 0.85  # likely to be right, yet far enough from 1 to change the cover
_JOBS_PER_ARC = 20  # a dive through many jobs takes several arcs at a time


def split_fractional(allowed: Flags3, flow: Floats3) -> list[Flags3] | None:
    """Children that each cut off a fractional cover; None if the cover is whole."""
    jobs = allowed.shape[1] - 1
    if placements := _fractional(flow[:, :jobs].sum(axis=2), 1):
        return _split_on_kind(allowed, *placements[0])
    children = _split_on_arcs(allowed, _fractional(flow.sum(axis=0), max(1, jobs // _JOBS_PER_ARC - 1)))
    return children if len(children) > 1 else None


def exclude_path(allowed: Flags3, kind: int, path: list[int]) -> list[Flags3]:
    """Children with all the node's schedules but those that hold a path which only coarse lengths let pass."""
    depot = allowed.shape[1] - 1
    *children, with_path = _split_on_arcs(allowed, pairwise([depot, *path, depot]))
    elsewhere, _ = _split_on_kind(with_path, kind, path[0])
    return [elsewhere, *children]


def _fractional(share: Floats2, count: int) -> list[tuple[int, int]]:
    """The best place to branch on, and up to `count` in all of those above a half, which cannot conflict."""
    rows, columns = np.nonzero((share > _WHOLE) & (share < 1 - _WHOLE))
    shares = share[rows, columns]
    score = np.minimum(shares / _FAVOURITE_FLOW, (1 - shares) / (1 - _FAVOURITE_FLOW))
    order = np.argsort(-score, kind="stable")[:count]
    return [(int(rows[at]), int(columns[at])) for at in order if at == order[0] or shares[at] > 0.5 + _WHOLE]


def _split_on_kind(allowed: Flags3, kind: int, job: int) -> list[Flags3]:
    """Two children: the job runs on another kind of machine, or on this one."""
    elsewhere, here = allowed.copy(), allowed.copy()
    others = np.arange(len(allowed)) != kind
    elsewhere[kind, job, :] = elsewhere[kind, :, job] = here[others, job, :] = here[others, :, job] = False
    return [elsewhere, here]


def _split_on_arcs(allowed: Flags3, arcs: Iterable[tuple[int, int]]) -> list[Flags3]:
    """Children in which the first arc is unused; or it is used and the second is not; and so on; or all are used."""
    depot = allowed.shape[1] - 1
    children = []
    for tail, head in arcs:
        without, forced = allowed.copy(), allowed.copy()
        without[:, tail, head] = False
        if tail != depot:
            forced[:, tail, :] = False
        if head != depot:
            forced[:, :, head] = False
        forced[:, tail, head] = allowed[:, tail, head]
        if not np.array_equal(forced, allowed):  # else no schedule can do without the arc
            children.append(without)
        allowed = forced
    return [*children, allowed]
