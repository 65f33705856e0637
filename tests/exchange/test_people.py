"""Games follow their participants' names."""

from django.apps import apps

from accounts import people
from exchange.audit import audit
from exchange.matching import read
from exchange.models import Trader


def rename(participant, name):
    participant.name = name
    participant.save()
    people.announce_rename(participant)


def test_a_new_name_reaches_the_trader_and_the_account(sandbox, player):
    ada = player(sandbox)
    rename(ada.participant, "Ada Newname")
    assert Trader.objects.get().name == read(sandbox.pk, lambda market: market.accounts[ada.key].name) == "Ada Newname"


def test_anonymising_leaves_no_name_in_any_table_and_the_audit_agrees(sandbox, player):
    rename(player(sandbox, "Secretfirst").participant, "Secretsecond")
    player(sandbox, "Secretmember", sandbox.course.teams.create(name="Secretteam"))
    people.anonymise(sandbox.course)
    stored = [list(model.objects.values()) for model in apps.get_app_config("exchange").get_models()]
    assert "Secret" not in str(stored)
    assert audit(sandbox, rerun=True).differences == []
