"""Whose request goes next."""

import math
from collections import Counter

from dashboard.archive.fetching.plan import Reason, Rest, Wish, choose
from dashboard.market.datasets import FINAL_DOMAIN, MAX_NET_POSITIONS
from tests.days import ORDINARY


def wish(dataset=MAX_NET_POSITIONS, **fields):
    return Wish(dataset, ORDINARY, **fields)


def served(wishes, turns, rests=None):
    """How often each is chosen, if none ever ends."""
    counts = Counter()
    for turn in range(turns):
        chosen = choose(wishes, rests or {}, now=turn, turn=turn)
        if chosen:
            chosen.is_begun, chosen.ready_at = True, turn + 0.5
        counts[chosen] += 1
    return counts


def test_no_crowd_of_users_or_backfills_takes_the_share_of_what_is_due():
    due = wish(FINAL_DOMAIN, kept_as=Reason.DUE, is_large=True)
    users = [wish(awaited_until=math.inf) for _ in range(30)]
    backfills = [wish(kept_as=Reason.BACKFILL) for _ in range(300)]
    counts = served([*backfills, *users, due], turns=60)
    assert (counts[due], sum(counts[each] for each in backfills)) == (20, 10)
    assert {counts[user] for user in users} == {1}


def test_a_turn_that_nobody_needs_is_not_wasted_and_a_resting_table_takes_none():
    backfill, resting = wish(kept_as=Reason.BACKFILL), wish(FINAL_DOMAIN, kept_as=Reason.DUE)
    assert served([resting, backfill], turns=12, rests={FINAL_DOMAIN: Rest(until=100)}) == {backfill: 12}


def test_only_a_few_large_fetches_begin_and_one_more_may_if_it_is_due():
    begun = [
        wish(FINAL_DOMAIN, awaited_until=math.inf, is_large=True, is_begun=True, ready_at=9) for _ in range(3)
    ]
    waiting = wish(FINAL_DOMAIN, awaited_until=math.inf, is_large=True)
    due = wish(FINAL_DOMAIN, kept_as=Reason.DUE, is_large=True)
    assert choose([waiting, *begun], {}, now=10, turn=0) is begun[0]
    assert choose([due, *begun], {}, now=10, turn=1) is due


def test_what_a_page_no_longer_asks_for_is_not_begun():
    assert choose([wish(FINAL_DOMAIN, is_large=True, awaited_until=5)], {}, now=6, turn=0) is None
