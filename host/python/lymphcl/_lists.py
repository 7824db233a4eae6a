"""What the library lists."""

import pandas as pd

from ._library import claim_opencl, rows
from ._task import perform


def devices() -> pd.DataFrame:
    """List the OpenCL devices by number, as `lymphcl devices` does.

    Raises:
        MachineError: There is none. The message says what to install.
    """
    claim_opencl()
    found = pd.DataFrame(perform(lambda _: rows("list_devices"))).set_index("number")
    return found.astype({"fp64": bool, "default": bool, "makers_driver": bool})


def parameters() -> pd.DataFrame:
    """List the parameters by name, with their units, defaults, ranges and meanings."""
    return pd.DataFrame(rows("list_parameters")).set_index("name")


def indexes() -> pd.DataFrame:
    """List the indexes of a result by name, with their units and meanings."""
    return pd.DataFrame(rows("list_indexes")).set_index("name")
