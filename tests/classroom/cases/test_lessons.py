"""The bundled cases teach what they claim, on a few seeds. `sweep` tries many."""

import re

import pytest

from classroom.cases import bundled, library
from tests.classroom.cases import claims, students


@pytest.mark.parametrize("name", claims.LESSONS)
def test_a_lesson_has_a_brief_and_notes_and_fits_a_class(name):
    case = bundled.load(name)
    assert case.summary and case.notes and len(case.questions) >= 3
    assert 50 < len(case.brief.split()) < 250
    assert 5 <= library.minutes_of(case) <= 15


@pytest.mark.parametrize("name", claims.LESSONS)
def test_a_case_teaches_what_it_claims(name):
    finding = claims.CLAIMS[name](1)
    assert finding.holds, finding.figures


@pytest.mark.parametrize("name", claims.LESSONS)
def test_no_book_goes_dead_and_the_exchange_refuses_no_bot(name):
    finding = claims.books_stay_alive(name, 2)
    assert finding.holds and not finding.figures["bots' refusals"], finding.figures


@pytest.mark.parametrize("name", ["auction-and-breaker", "price-discovery", "stop-loss-cascade"])
def test_a_claim_still_holds_with_300_seats_taken(name):
    finding = claims.CLAIMS[name](3, crowd=300)
    assert finding.holds, finding.figures


@pytest.mark.parametrize("seed", [3, 4, 7])
def test_a_broker_who_tries_swiss_block_is_filled_within_a_minute(seed):
    rehearsal = claims.rehearse("large-order", seed)
    broker = students.Student(rehearsal)
    rehearsal.play(20 + 37 * seed)
    broker.order(3000, block="conditional", peg="mid")
    rehearsal.play(60)
    assert broker.position > 0


@pytest.mark.parametrize("name", bundled.NAMES)
def test_no_case_writes_a_number_that_the_ticket_would_call_ambiguous(name):
    assert not re.findall(r"\d,\d{3}", bundled.text(name))


@pytest.mark.parametrize("name", ["first-trades", "bubble"])
def test_no_trick_milks_the_bots(name):
    finding = claims.tricks_do_not_pay(name, 1)
    assert finding.holds, finding.figures


def test_stops_cascade_even_when_the_first_few_lie_far_apart():
    finding = claims.stops_cascade(40)
    assert finding.holds, finding.figures
