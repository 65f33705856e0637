"""On the path of the processes under test: SIGUSR2 steps their system clock back an hour, and the next one forward.

The machine's real clock is not ours to set.
"""

import signal
import time

import time_machine

_steps: list[time_machine.travel] = []


def _step(*_: object) -> None:
    if _steps:
        _steps.pop().stop()
    else:
        _steps.append(time_machine.travel(time.time() - 3600))
        _steps[0].start()
        time.time()  # The stepped clock runs only from its first reading on.


signal.signal(signal.SIGUSR2, _step)
