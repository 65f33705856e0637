version: 1
title: First trades
summary: Limit orders, market orders and what the spread costs, in one quiet share.

brief: |
  You have CHF 50’000 and 500 shares of **Bergquell Mineral** (BERG), a bottler of spring water. A share is worth
  about CHF 50, and nobody here knows better than you.

  The book shows **bids**, at which others will buy, and **asks**, at which they will sell. The gap between the
  best two is the **spread**.

  Try these in turn:

  1. Buy 100 shares with a **market order**, and sell them again at once. What did the round trip cost?
  2. Buy 100 with a **limit order** one cent above the best bid. How long do you wait?
  3. Offer them one cent below the best ask. What did this round trip make?
  4. Place an order far from the market, change its price, and cancel it.

  **Your round trips** shows what each purchase and sale came to. **Profit** also moves with the price of the shares
  that you hold.

  At the end your shares count at their true value. You cannot borrow or sell short.

notes: |
  A first lesson of six minutes. The value barely moves, so profit comes from the spread alone: those who demand
  an immediate trade pay it, and those who wait earn it.

  A bot market maker starts with a spread of about 50 cents, and impatient bots take whatever is best. As students
  undercut each other the spread shrinks, often to one cent. Pause after two minutes and show the book on the
  projector. In the debrief, compare the spread part of a patient and an impatient student's profit.

questions:
  - What did a market buy followed by a market sell cost, and who received that money?
  - Two orders wait at the same price. Which trades first, and how can the other jump the queue?
  - Why did the spread narrow as the class joined in?
  - When is a market order worth its price?

schedule: {starts_at: "09:00", ends_at: "10:00", speed: 10}

instruments:
  - {symbol: BERG, name: Bergquell Mineral, segment: practice, reference_price: 50, rules: {icebergs: false}}

values:
  BERG: {volatility: 0.3}

roles:
  - name: trader
    cash: {CHF: 50000}
    holdings: {BERG: 500}

crowd: 10
bots:
  - {kind: market_maker, size: 300, spread: 1, lean: 0.1, sees: value, lag: 20}
  - {kind: noise, count: 5, size: 120, limit: 5000, reach: 1.5, patience: 10, every: 5}

screen: {quantity: 100, round_trips: true}
scoring: {method: rank, participation_percent: 50, participation_trades: 4}
