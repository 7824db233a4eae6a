"""Starts the `lymphcl` command. It lies outside the package, so as not to wait for xarray."""

import importlib.util
import os
import signal
import sys


def main() -> None:
    """Replace this process with the command."""
    package = importlib.util.find_spec("lymphcl")
    for folder in (package and package.submodule_search_locations) or []:
        command = os.path.join(folder, "lymphcl")
        if os.path.isfile(command):
            # Python ignores these, and the command would inherit that.
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
            os.execv(command, ["lymphcl", *sys.argv[1:]])
    sys.exit("lymphcl: the package lacks its command; install it again with pip")
