"""Orders, trades, positions, refusals and notices: what the journal says, in a form that can be searched."""

from django.db import models

from exchange.models.fields import AmountField
from exchange.models.journal import GameRow


class Order(GameRow):
    """An accepted order as it last stood."""

    trader = models.CharField(max_length=64)
    number = models.BigIntegerField(help_text="Counts the trader's own orders.")
    client_id = models.TextField()
    symbol = models.TextField()
    side = models.CharField(max_length=4)
    price = models.BigIntegerField(null=True)
    quantity = models.BigIntegerField()
    filled = models.BigIntegerField()
    status = models.TextField()
    is_open = models.BooleanField()
    time = models.BigIntegerField()
    sequence = models.BigIntegerField(help_text="The batch that accepted it.")
    seat_id = models.BigIntegerField(null=True, help_text="Who sent it.")
    algorithmic = models.BooleanField()
    state = models.TextField()

    class Meta:
        constraints = (models.UniqueConstraint(fields=("game", "trader", "number"), name="one_order_per_number"),)
        indexes = (
            models.Index(fields=("game", "trader", "client_id"), name="orders_by_client_id"),
            # A restart reads the open orders alone, however long the history is.
            models.Index(fields=("game",), condition=models.Q(is_open=True), name="open_orders"),
        )

    def __str__(self) -> str:
        return f"Order {self.client_id} of {self.trader}"


class Trade(GameRow):
    """An execution. A reversed one stays, marked as cancelled. Keys, unlike numbers, are in the order of booking."""

    number = models.BigIntegerField()
    symbol = models.TextField()
    price = models.BigIntegerField()
    quantity = models.BigIntegerField()
    buyer = models.CharField(max_length=64)
    seller = models.CharField(max_length=64)
    buy_id = models.TextField()
    sell_id = models.TextField()
    time = models.BigIntegerField()
    sequence = models.BigIntegerField()
    on_tape = models.BigIntegerField(null=True, help_text="Its number on the tape, once it is there.")
    cancelled = models.BooleanField(default=False)
    event = models.TextField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("game", "number"), name="one_trade_per_number"),
            models.UniqueConstraint(fields=("game", "on_tape"), name="one_trade_per_line_of_tape"),
        )
        indexes = (
            models.Index(fields=("game", "buyer", "id"), name="trades_by_buyer"),
            models.Index(fields=("game", "seller", "id"), name="trades_by_seller"),
            models.Index(fields=("game", "number"), condition=models.Q(cancelled=True), name="cancelled_trades"),
        )

    def __str__(self) -> str:
        return f"Trade {self.number}"


class Position(GameRow):
    """A trader's cash in one currency, or units of one instrument. Unsettled trades count."""

    class Kind(models.TextChoices):
        CASH = "cash"
        UNITS = "units"

    trader = models.CharField(max_length=64)
    kind = models.CharField(max_length=5, choices=Kind)
    asset = models.TextField()
    amount = AmountField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=("game", "trader", "kind", "asset"), name="one_position_per_asset"),
        )

    def __str__(self) -> str:
        return f"{self.asset} of {self.trader}"


class Refusal(GameRow):
    """A command that the rules did not allow."""

    trader = models.CharField(max_length=64, blank=True)
    client_id = models.TextField(blank=True)
    symbol = models.TextField(blank=True)
    code = models.TextField()
    message = models.TextField()
    rule = models.TextField(blank=True)
    time = models.BigIntegerField()
    sequence = models.BigIntegerField()

    class Meta:
        indexes = (models.Index(fields=("game", "trader"), name="refusals_by_trader"),)

    def __str__(self) -> str:
        return self.code


class Notice(GameRow):
    """An event other than order flow, such as news or a change of phase, as its audience was told it."""

    audience = models.CharField(max_length=64, blank=True, help_text="A trader's key, or empty for everybody.")
    event = models.TextField()
    time = models.BigIntegerField()
    sequence = models.BigIntegerField()
    body = models.TextField()

    class Meta:
        indexes = (models.Index(fields=("game", "audience", "id"), name="notices_by_audience"),)

    def __str__(self) -> str:
        return self.event
