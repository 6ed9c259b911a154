"""Equation (11) of the paper."""

import numpy as np

from pmsched.problem import Instance


def paper_bound(instance: Instance) -> float:
    """Mean load if each job paid its cheapest outgoing setup.

    This is not a lower bound: the last job of each machine pays no setup. It is kept so that gaps
    compare with the paper's, and never proves or prunes anything. Where machines differ, each job
    takes its least times over the machines.
    """
    setups = instance.setup.min(axis=0)
    np.fill_diagonal(setups, np.inf)
    terms = np.concatenate([instance.processing.min(axis=0), setups.min(axis=1)])
    return float(terms[np.isfinite(terms)].sum() / instance.num_machines)
