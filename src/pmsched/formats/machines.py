"""What may be done with machines that are all alike."""

from pmsched.problem import InputError, Instance
from pmsched.problem.limits import check_size


def has_identical_machines(instance: Instance) -> bool:
    per_machine = (instance.processing, instance.initial_setup, instance.final_setup)
    same_times = len(instance.compact_setup) == 1 and all((times == times[0]).all() for times in per_machine)
    return same_times and len(set(instance.calendars)) == 1 and not any(instance.frozen)


def with_machine_count(instance: Instance, machines: int) -> Instance:
    if not has_identical_machines(instance):
        raise InputError(f"Its {instance.num_machines} machines differ, so their number cannot be changed.")
    check_size(1, machines)
    calendars = {key: [value] * machines for key, value in vars(instance.calendars[0]).items()}
    return instance.replace(machines=machines, machine_names=None, **calendars)
