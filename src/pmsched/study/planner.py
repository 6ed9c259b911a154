"""Turning a configuration into the runs that it asks for."""

from typing import Any

from pmsched.methods import find_method
from pmsched.problem import InputError
from pmsched.study.checksummed import digest
from pmsched.study.config import MethodConfig, StudyConfig
from pmsched.study.instances import study_instances
from pmsched.study.own_method import method_sources
from pmsched.study.plan import Plan, PlannedRun
from pmsched.study.task import Task


def make_plan(config: StudyConfig) -> Plan:
    columns = [(method, _method_fields(config, method)) for method in config.methods]
    runs = []
    for instance in study_instances(config):
        for method, fields in columns:
            task = Task(
                machines=instance.machines,
                jobs=instance.jobs,
                instance=instance.identity,
                source=instance.source,
                time_limit=_time_limit(method.time_limit or config.time_limit, instance.jobs),
                **fields,
            )
            runs.append(PlannedRun(instance.name, instance.group, instance.replication, method.name, task))
    return Plan(config.to_dict(), runs)


def _method_fields(config: StudyConfig, method: MethodConfig) -> dict[str, Any]:
    revision: dict[str, Any]
    if method.is_own:
        sources = method_sources(method.method)
        revision = {"source": digest(sources)}
        uses_backend = method.backend is not None or any("backend" in text for text in sources.values())
    else:
        built_in = find_method(method.method)
        revision, uses_backend = {"built_in": built_in.revision}, built_in.uses_backend
    return {
        "method": method.method,
        "options": method.options,
        "revision": revision | {"user": method.revision},
        "backend": (method.backend or config.backend) if uses_backend else None,
        "threads": method.threads or config.threads,
        "seed": config.seed,
    }


def _time_limit(limits: dict[int, float], jobs: int) -> float:
    if jobs > max(limits):
        raise InputError(f"time_limit goes up to {max(limits)} jobs, but the study has an instance of {jobs}.")
    return limits[min(size for size in limits if size >= jobs)]
