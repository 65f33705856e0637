"""The debrief's prepared parts."""

from django.db import models

from exchange.models import Game


class Part(models.Model):
    """A piece of one game's debrief. All of it is made from the journal, so any game's rows can be deleted."""

    game = models.ForeignKey(Game, models.CASCADE, related_name="+", db_index=False)
    sequence = models.BigIntegerField(help_text="The last batch of the journal that went into it.")
    version = models.SmallIntegerField(help_text="The format of the data.")
    name = models.CharField(max_length=200)
    data = models.BinaryField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("game", "sequence", "version", "name"), name="one_debrief_part"),
        )

    def __str__(self) -> str:
        return self.name
