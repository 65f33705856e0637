"""Limits on guessing. Only failures count, so a full hall behind one address is never held up."""

import math
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import F
from django.utils import timezone
from django.utils.crypto import salted_hmac

from accounts.models import AttemptCount


@dataclass(frozen=True)
class Limit:
    """At most `failures` within `seconds` of the first one."""

    name: str
    failures: int
    seconds: int

    def on(self, subject: object) -> "Counter":
        """Return this limit's counter for one account, browser or address."""
        # Keyed and hashed, since people type passwords into the name field by mistake.
        return Counter(self, salted_hmac(self.name, ascii(subject), algorithm="sha256").hexdigest())


@dataclass(frozen=True)
class Counter:
    limit: Limit
    key: str


class Throttled(Exception):
    """Too many wrong guesses. The message says how long to wait."""

    def __init__(self, seconds: int) -> None:
        self.seconds = seconds
        wait = f"{seconds} s" if seconds < 120 else f"{math.ceil(seconds / 60)} minutes"
        super().__init__(f"Too many wrong attempts. Try again in {wait}.")


def check(*counters: Counter) -> None:
    """Raise `Throttled` if one of the counters is at its limit."""
    now = timezone.now()
    allowed = {counter.key: counter.limit.failures for counter in counters}
    ends = [
        row.expires_at
        for row in AttemptCount.objects.filter(key__in=allowed, expires_at__gt=now)
        if row.count >= allowed[row.key]
    ]
    if ends:
        raise Throttled(math.ceil((max(ends) - now).total_seconds()))


@transaction.atomic
def count_failure(*counters: Counter) -> None:
    """Add one wrong guess to each counter."""
    now = timezone.now()
    AttemptCount.objects.filter(expires_at__lte=now).delete()
    AttemptCount.objects.bulk_create(
        [
            AttemptCount(key=counter.key, expires_at=now + timedelta(seconds=counter.limit.seconds))
            for counter in counters
        ],
        ignore_conflicts=True,
    )
    AttemptCount.objects.filter(key__in=[one.key for one in counters]).update(count=F("count") + 1)


def clear(counter: Counter) -> None:
    """Forget a counter's failures."""
    AttemptCount.objects.filter(key=counter.key).delete()
