version: 1
title: One share, two venues
summary: The same share trades on SIX and on BX Swiss. Buy where it is cheap, sell where it is dear, and stay flat.

brief: |
  **Limmat Robotics** trades on SIX as **LIMM** and on BX Swiss as **LIMM.BX**. It is the same share, and you have
  **one position** in it: what you buy on one venue you can sell on the other.

  Large orders push the two books apart. When the **bid** on one venue is above the **ask** on the other, buy at the
  ask and sell the same quantity at the bid. You have then made money with no position. **Best prices by
  venue**, under the ticket, shows both.

  - Each share costs **2 cents** in fees on each leg, so a gap of 4 cents earns nothing.
  - Only the quantity shown at the best price is sure to be there, and others are looking too. Limit orders with
    the validity IOC never pay more than you meant to.
  - Your position may be at most **2’000** shares. Be flat at 10:22: every share left costs CHF 0.50.

notes: |
  Each venue has its own market maker, who does not look at the other, and its own impatient investors. A slow bot
  arbitrageur closes the gaps that the class leaves open; turn the bots down or edit it out to make them last.

  Students who compare last prices instead of bid and ask pay two spreads and two fees for nothing. With a large
  class the gaps close within a second, and the fastest take nearly all: let one team use a program through the API
  and see what is left for the others.

questions:
  - Why is a difference between the two last prices not an arbitrage?
  - What did you do when only one leg was filled?
  - Who paid your profit, and what did the market get in return?
  - What happened to the gaps as the class got faster? Is that race useful?

schedule: {starts_at: "09:02", ends_at: "10:22", speed: 10}
fees: {per_unit: 0.02}
off_book_trades: false

instruments:
  - symbol: LIMM
    name: Limmat Robotics on SIX
    segment: six-mid-small-caps
    reference_price: 30
    rules: {tick: 0.01, quotes_from: makers}
  - symbol: LIMM.BX
    name: Limmat Robotics on BX Swiss
    asset: LIMM
    segment: bx-double-listed
    reference_price: 30
    rules: {tick: 0.01}

values:
  LIMM: {volatility: 0.8}

roles:
  - name: arbitrageur
    cash: {CHF: 200000}
    limits: {short: 2000, net: 2000}
    mandate: {symbol: LIMM, position: 0, penalty: 0.50}

crowd: 5
bots:
  - {kind: market_maker, symbols: [LIMM], size: 600, spread: 0.25, lean: 0.15, levels: 8, sees: value, lag: 10}
  - {kind: specialist, symbols: [LIMM.BX], size: 600, spread: 0.3, lean: 0.3, sees: value, lag: 10}
  - {kind: noise, count: 3, symbols: [LIMM], size: 2500, limit: 8000, reach: 1.5, stray: 1, patience: 0, every: 20, sees: value, lag: 30}
  - {kind: noise, count: 4, symbols: [LIMM.BX], size: 900, limit: 5000, reach: 1.5, stray: 1, patience: 0, every: 12, sees: value, lag: 30}
  - {kind: arbitrageur, size: 600, spread: 0.2, every: 12}

screen: {quantity: 500}
