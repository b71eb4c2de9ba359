import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")

# No test may reach a fleet on the network, or one that another test run has started.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)
os.environ.pop("ROS_STATIC_PEERS", None)


@pytest.fixture(scope="session")
def reference():
    """The folder with third-party tasks, captures and the independent referees."""
    folder = os.environ.get("LNS2RL_REFERENCE")
    if not folder:
        pytest.skip("LNS2RL_REFERENCE is not set")
    return Path(folder).resolve()
