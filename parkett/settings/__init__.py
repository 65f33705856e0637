"""Settings for both set-ups: `base`, then the names of every other module in this package.

Each area keeps its bounds, with their reasons, in a module of its own.
"""

import importlib
import pkgutil
from pathlib import Path

from parkett.settings import base
from parkett.settings.base import *  # noqa: F403

_APPENDED = {
    "EXTRA_APPS": base.INSTALLED_APPS,
    "EXTRA_MIDDLEWARE": base.MIDDLEWARE,
    "EXTRA_CONTEXT_PROCESSORS": base.CONTEXT_PROCESSORS,
}

for _module in pkgutil.iter_modules([str(Path(__file__).parent)]):
    if _module.name != "base":
        for _name, _value in vars(importlib.import_module(f"{__name__}.{_module.name}")).items():
            if _name in _APPENDED:
                _APPENDED[_name].extend(_value)
            elif _name.isupper():
                globals()[_name] = _value
