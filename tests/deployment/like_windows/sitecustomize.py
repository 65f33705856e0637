"""On the `PYTHONPATH`, this leaves a process only Windows's `select`, with its limit."""

import select
import selectors


def limited(readers, writers, others, timeout=None):
    if max(len(readers), len(writers)) > 512:
        raise ValueError("too many file descriptors in select()")
    if not readers and not writers:
        raise OSError("An invalid argument was supplied")
    return select.select(readers, writers, others, timeout)


selectors.SelectSelector._select = staticmethod(limited)
selectors.DefaultSelector = selectors.SelectSelector
