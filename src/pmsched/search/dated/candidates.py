"""Candidate lists: for each job, the few that it would best follow (Toth and Vigo's granular search, 2003)."""

import numpy as np

from pmsched.kernels.jit import Indices2
from pmsched.kernels.plant import Plant
from pmsched.search.dated.scales import Scales
from pmsched.search.dated.tuning import Tuning

_WINDOW = 300  # jobs looked at for each, around it in order of due date
_MATRICES = 4  # of many, the least setup over so many stands for all
_JOBS_AT_ONCE = 1000


def candidate_predecessors(plant: Plant, scales: Scales, tuning: Tuning) -> Indices2:
    """The best come first: those with a short setup, and of these the ones that are wanted at about the same time."""
    jobs, rows, wanted = plant.num_jobs, plant.jobs[0]["row"], scales.wanted
    by_date = np.argsort(wanted, kind="stable")
    width, count = min(jobs, _WINDOW), max(1, min(jobs - 1, tuning.candidates))
    candidates = np.empty((jobs, count), dtype=np.int32)
    for first in range(0, jobs, _JOBS_AT_ONCE):
        places = np.arange(first, min(jobs, first + _JOBS_AT_ONCE))
        job = by_date[places, None]
        near = by_date[np.clip(places - width // 2, 0, jobs - width)[:, None] + np.arange(width)]
        setups = np.min([matrix[rows[near], rows[job]] for matrix in plant.setup[:_MATRICES]], axis=0)
        distance = setups + tuning.date_distance * np.abs(wanted[near] - wanted[job])
        distance[near == job] = np.inf
        candidates[by_date[places]] = np.take_along_axis(near, distance.argsort(axis=1, kind="stable")[:, :count], 1)
    return candidates
