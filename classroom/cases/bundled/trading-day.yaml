version: 1
title: A day on BX Swiss
summary: Three shares from pre-trading through the opening auction to the close, with news and bots. It is the demo.

brief: |
  You have CHF 200’000 and 500 each of three shares on BX Swiss.

  **Until 09:00** orders are collected, and the screen shows the price at which each book would open. Then the
  **opening auction** trades them at one price, and continuous trading runs until 17:30. The clock runs ten times as
  fast as yours, and skips the nights.

  Click a price in the book to fill in the ticket. A refused order tells you why, and by which rule. Watch the
  news: a jump of more than 10% sets off a **circuit breaker**.

  You may be 1’000 shares short in each. At the end your shares count at their true value.

notes: |
  A tour rather than a lesson. The first hour and a half, which is nine minutes of play, has the opening auction,
  news in each share and a circuit breaker in Novalp. The market then runs on for twenty days unless you end it.

questions:
  - Why does the day start with an auction?
  - Which of your orders paid the spread, and which earned it?
  - What did the circuit breaker change?

schedule: {starts_at: "08:40", days: 20, speed: 10}

instruments:
  - {symbol: ALP, name: Alpstein Bahnen, segment: bx-primary-listing, reference_price: 100}
  - {symbol: NOVA, name: Novalp Biotech, segment: bx-primary-listing, reference_price: 42}
  - {symbol: SEE, name: Seeland Energie, segment: bx-primary-listing, reference_price: 8.50}

values:
  ALP: {volatility: 0.8}
  NOVA: {volatility: 1.5}
  SEE: {volatility: 1}

roles:
  - name: trader
    cash: {CHF: 200000}
    holdings: {ALP: 500, NOVA: 500, SEE: 500}
    limits: {short: 1000}

news:
  - {at: "08:45", headline: Alpstein carried more passengers than ever, body: Analysts add about 1% to their valuations., moves: {ALP: 1}}
  - at: "09:15"
    up_to_minutes_later: 5
    outcomes:
      - {headline: Full reservoirs lift Seeland's outlook, body: Analysts add about 3%., moves: {SEE: 3}}
      - {headline: A turbine fails at Seeland's largest plant, body: Analysts take off about 3%., moves: {SEE: -3}}
  - {at: "09:30", symbol: NOVA, headline: The regulator will rule on Novalp's vaccine shortly, body: The ruling could move the share by a fifth.}
  - at: "09:40"
    up_to_minutes_later: 5
    outcomes:
      - {headline: Novalp's vaccine is approved, moves: {NOVA: 20}}
      - {headline: Novalp's vaccine is turned down, moves: {NOVA: -20}}
  - at: "11:00"
    up_to_minutes_later: 60
    outcomes:
      - {headline: Alpstein may build its summit line, body: Analysts add about 4%., moves: {ALP: 4}}
      - {headline: A rockfall closes Alpstein's main line, body: Analysts take off about 4%., moves: {ALP: -4}}
  - at: "14:00"
    up_to_minutes_later: 90
    outcomes:
      - {headline: Swiss growth surprises on the upside, moves: {ALP: 2, NOVA: 2, SEE: 2}}
      - {headline: The franc jumps and shares slip, moves: {ALP: -2, NOVA: -2, SEE: -2}}

bots:
  - {kind: market_maker, spread: 0.4, lean: 0.15, sees: value, lag: 5, every: 2}
  - {kind: noise, count: 5, reach: 0.8, sees: value, lag: 10, every: 6}
  - {kind: informed, reach: 3, lag: 2, every: 6}
  - {kind: momentum, spread: 1, sees: value, lag: 10, every: 20}

screen: {quantity: 100}
