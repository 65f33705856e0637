"""The limit on open files, which at 256 on a Mac is less than a lecture hall."""

import sys

# A socket and a few page connections for each of a thousand students; also the most that macOS grants.
OPEN_FILES = 10240


def allow_many_sockets() -> None:
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
