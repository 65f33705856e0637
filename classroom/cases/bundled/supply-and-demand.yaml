version: 1
title: Supply and demand
summary: Buyers with private values meet sellers with private costs, and find an equilibrium that none of them knows.

brief: |
  This market trades crates of **Talhof apples** (APPLE), over six short days. You are either a buyer or a seller.
  The panel **Your values** shows what each of your three crates is worth to you, or costs you. Nobody else
  knows these figures, and they are the same every day.

  Trade **one crate at a time**, with limit orders. You earn the difference between the price and your own
  figure. A crate that you do not trade earns nothing and costs nothing, so never trade at a loss.

  At each close your crates are settled, and you start afresh. The price shown before the first trade is only
  last season's: do not trust it.

notes: |
  After Vernon Smith, "An Experimental Study of Competitive Market Behavior" (1962). Values are drawn between 30
  and 100 and costs between 10 and 80, so the curves cross near 55, while the market starts from 40. Bots hold ten
  places on each side and give them up as students join.

  Say nothing about equilibrium beforehand. Afterwards open the debrief: it draws the class's own supply and
  demand, and gives each day's mean price and its efficiency, which is the surplus earned as a share of the most
  there was to earn. Expect scattered prices on the first day, and a narrow band by the fourth.

  The bots bid at random within their budget, as in Gode and Sunder (1993), except that from the second day they
  stay near the last closing price. Set `learns: false` to see how efficient a market is with no learning at all.

questions:
  - Nobody knew the curves. How did the price find their crossing?
  - Which crates should not have traded, and which that should have did not?
  - Efficiency was high even on the first day. Is that the traders' doing, or the institution's?
  - What would a price ceiling of 40 do to volume and surplus?

schedule: {days: 6, speed: 10}
off_book_trades: false

instruments:
  - symbol: APPLE
    name: Talhof apples, by the crate
    segment: practice
    reference_price: 40
    rules:
      {pre_trading_at: "09:00", opens_at: "09:00", closes_at: "09:15", post_trading_until: "09:15",
       tick: 0.5, max_quantity: 1, icebergs: false, validities: [day, ioc]}

roles:
  - name: buyer
    brief: You **buy**. At each close you are paid your value for every crate that you hold, the highest first.
    limits: {credit: 1000, net: 3}
    private_values: {symbol: APPLE, side: buy, units: 3, between: [30, 100]}
  - name: seller
    brief: >
      You **sell** crates that are still on the tree, so your position goes below zero. At each close you pay
      your cost for every crate that you have sold, the lowest first.
    limits: {short: 3, net: 3}
    private_values: {symbol: APPLE, side: sell, units: 3, between: [10, 80]}

bots:
  - {kind: zero_intelligence, count: 10, stands_in_for: buyer, reach: 100, learns: true, every: 6}
  - {kind: zero_intelligence, count: 10, stands_in_for: seller, reach: 100, learns: true, every: 6}

# Luck deals the values, so taking part counts for most.
scoring: {valuation: closing_mark, method: quintile, within_role: true, participation_percent: 70, participation_trades: 3}
