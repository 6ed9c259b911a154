"""Three statements about the paper, each computed afresh."""

from pmsched.study.analysis.render import Table
from pmsched.study.analysis.replication.audit.bound import check_bound
from pmsched.study.analysis.replication.audit.p_values import check_p_values
from pmsched.study.analysis.replication.audit.start import check_start


def audit() -> dict[str, Table]:
    return {"bound": check_bound(), "p_values": check_p_values(), "start": check_start()}
