"""Equation (11) of the paper."""

import numpy as np

from pmsched.problem import Instance


def paper_bound(instance: Instance) -> float:
    """Mean load if each job paid its cheapest outgoing setup.

    This is not a lower bound: the last job of each machine pays no setup. It is kept so that gaps
    compare with the paper's, and never proves or prunes anything. Where machines differ, each job
    takes its least times over the machines.
    """
    setups, row = instance.compact_setup.min(axis=0), instance.setup_row
    sizes = np.bincount(row, minlength=len(setups))
    setups[:, sizes == 0] = np.inf
    alone = np.flatnonzero(sizes == 1)
    setups[alone, alone] = np.inf
    terms = np.concatenate([instance.processing.min(axis=0), setups.min(axis=1)[row]])
    return float(terms[np.isfinite(terms)].sum() / instance.num_machines)
