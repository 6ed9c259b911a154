"""What may be done with machines that are all alike."""

from pmsched.problem import InputError, Instance


def has_identical_machines(instance: Instance) -> bool:
    per_machine = (instance.processing, instance.initial_setup, instance.final_setup)
    return len(instance.setup) == 1 and all((times == times[0]).all() for times in per_machine)


def with_machine_count(instance: Instance, machines: int) -> Instance:
    if not has_identical_machines(instance):
        raise InputError(f"Its {instance.num_machines} machines differ, so --machines cannot change their number.")
    return instance.replace(machines=machines, machine_names=None)
