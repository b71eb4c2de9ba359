import os

import pytest

from fleet_sim.gazebo.installed import find_classic
from fleet_sim.gazebo.process import GazeboError


@pytest.fixture(scope="session")
def classic():
    try:
        return find_classic()
    except GazeboError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))
