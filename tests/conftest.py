import os

from hypothesis import HealthCheck, settings

# A Slurm client without a configuration would look for its controller through DNS.
os.environ.setdefault("SLURM_CONF", os.devnull)

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")
