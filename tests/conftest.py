import os

from hypothesis import HealthCheck, settings

# A Slurm client without a configuration would look for its controller through DNS.
os.environ.setdefault("SLURM_CONF", os.devnull)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Begin with the longest files, so that no worker is left alone with one at the end."""

    def turn(item):
        return ("slurm" not in item.path.name, item.path.parent.name != "workflow", item.path not in slow_files)

    slow_files = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=turn)
