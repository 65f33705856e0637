"""Keep the names that games and the admin site's history hold in step with a course's people."""

from typing import Any

from django.contrib.admin.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db.models.signals import post_save, pre_delete
from django.dispatch import receiver

from accounts.models import Course, Participant, Team
from accounts.signals import anonymising
from exchange.models import Trader


@receiver(post_save, sender=Team)
def rename_team_traders(instance: Team, **_: Any) -> None:
    Trader.objects.filter(team=instance).update(name=instance.name)


@receiver(anonymising)
def anonymise_traders(course: Course, **_: Any) -> None:
    """Give each account the new name of its team or only holder, so that results stay comparable across games."""
    traders = Trader.objects.filter(game__course=course, is_bot=False)
    for trader in traders.select_related("team").prefetch_related("seats__participant"):
        holders = [seat.participant for seat in trader.seats.all() if seat.participant]
        if trader.team:
            trader.name = trader.team.name
        else:
            trader.name = holders[0].name if len(holders) == 1 else f"Trader {trader.pk}"
        trader.save(update_fields=("name",))
    forget_history(course)


@receiver(pre_delete, sender=Course)
def forget_history(instance: Course, **_: Any) -> None:
    """Drop the admin site's log of these people, which quotes their names, and any roster still in preview."""
    instance.uploads.all().delete()
    for model in (Participant, Team):
        keys = [str(key) for key in model.objects.filter(course=instance).values_list("pk", flat=True)]
        LogEntry.objects.filter(content_type=ContentType.objects.get_for_model(model), object_id__in=keys).delete()
