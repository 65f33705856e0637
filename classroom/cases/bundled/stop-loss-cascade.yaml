version: 1
title: A stop-loss cascade
summary: On Tradegate, mild bad news reaches a cluster of stop orders, and each sale sets off the next.

brief: |
  You have EUR 40’000 and 1’000 shares of **Nordlicht Solar** (NORD), a favourite of private investors. It has
  risen to EUR 40, and many holders have protected their gains with stop orders.

  On **Tradegate** you see no order book, only the **Specialist's** quote, and you trade at or inside it.

  - A **stop market** order sells at the next price, whatever that is, once a trade or the ask reaches its stop.
  - A **stop limit** order sells no lower than its limit, and so may not sell at all.
  - A **trailing stop** follows the price up.

  Your risk manager wants you to guard at least half of your shares with a stop within the first two minutes.
  Choose its kind and its price. You may also leave buy orders wherever you like. There are no short sales here.

  At the end your shares count at their true value.

notes: |
  Between 09:35 and 09:45 news takes 3% off the value. Bots have stop market orders from 1.5% to 12% below the
  price. The first few push the Specialist's quote down to the next, and the price falls several times as far as
  the value did, before bargain hunters bring it back. The students' own stops add to the fall. Nothing checks the
  risk manager's request, so look at the console and remind the class.

  Afterwards use "Why?" on one student's stop: it shows what set it off, and how far below the stop it was filled.
  Those who left a low buy order did best.

  A bot is the Specialist. To give a student that desk, press their name under **Traders** in the console, open
  **Role** and assign **Market maker**. They get a quote pad, the **Whole book** with every stop, and credit and short
  sales without limit. Nothing trades while they have no quote, so do it before the start. The role **Investor**
  hands the desk back to the bot.

  Stop orders follow Tradegate's Conditions. How the Specialist's prices come about is a house rule.

questions:
  - Your stop was at one price and your fill at another. What does a stop guarantee?
  - The value fell by 3%. Why did the price fall so much further, and why did it come back?
  - Would a stop limit have served you better? When would it be worse?
  - The Specialist sees all the stops. What could an unscrupulous one do?
  - Would BX Swiss's circuit breaker have stopped this cascade?

schedule: {starts_at: "09:00", ends_at: "10:20", speed: 10}
currency: EUR

instruments:
  - {symbol: NORD, name: Nordlicht Solar, segment: tradegate, reference_price: 40}

values:
  NORD: {volatility: 0.2}

roles:
  - name: investor
    cash: {EUR: 40000}
    holdings: {NORD: 1000}

news:
  - {at: "09:12", symbol: NORD, headline: Nordlicht is this month's most traded share among private investors}
  - at: "09:35"
    up_to_minutes_later: 10
    outcomes:
      - {headline: Nordlicht's new factory will open a quarter late, body: Analysts take 3% off their valuations., moves: {NORD: -3}}
      - {headline: Nordlicht loses a mid-sized customer, body: Analysts take 3% off their valuations., moves: {NORD: -3}}

crowd: 10
bots:
  - {kind: specialist, size: 500, spread: 0.5, lean: 0.4, lag: 2}
  - {kind: noise, count: 4, size: 100, reach: 0.8, stray: 15, patience: 10, every: 6}
  - {kind: stop_loss, count: 8, size: 500, levels: 6, spread: 1.5, reach: 12}
  - {kind: informed, count: 3, size: 500, limit: 20000, reach: 3, every: 9}
