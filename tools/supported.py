"""Stop with one sentence where the pinned packages cannot be installed. Any Python 3 runs this."""

import platform
import sys


def obstacle(version, system, machine):
    if not (3, 11) <= tuple(version[:2]) <= (3, 14):
        found = ".".join(map(str, version[:2]))
        return "This needs Python 3.11 to 3.14, not " + found + ": try make PYTHON=python3.13."
    if system == "Darwin" and machine == "x86_64":
        return "numba has no build for Intel Macs: use Apple silicon with its own Python, or Linux."
    return None


if __name__ == "__main__":
    sys.exit(obstacle(sys.version_info, platform.system(), platform.machine()))
