version: 1
title: Bonds and a rate decision
summary: Three government bonds on SIX, a central bank's surprise, and Stop Trading. Yield, duration and accrued interest.

brief: |
  You manage CHF 1’000’000 in cash and CHF 500’000 nominal of each of three bonds of the invented **Republic of
  Alpenland**. All three yield about **2%**.

  | Bond | Coupon | Matures | Price change if yields rise by 0.25 points |
  | --- | --- | --- | --- |
  | ALP29 | 1% | June 2029 | about −0.6% |
  | ALP37 | 2% | June 2037 | about −2.3% |
  | ALP52 | 3% | June 2052 | about −4.5% |

  Prices are in **percent of the nominal**, and your quantity is the nominal, in lots of 1’000. A buyer also pays the
  seller the **accrued interest** since the last coupon. The ticket shows the yield and the total before you send.

  The central bank decides at **10:00**, and the market expects no change. Inflation figures come first. A jump of 1%
  (3% for the longest bond) sets off **Stop Trading**: 15 minutes of auction.

  At the end your bonds count at their true value, with accrued interest. You may be 500’000 short in each.

notes: |
  The bonds trade under SIX's parameters for Confederation bonds. For simplicity every yield moves by the same
  amount. The inflation figure moves them by 0.04 points, and says nothing about the decision: students who take
  it for a forecast are betting. The decision moves them by 0.25 or 0.30 points, up or down.

  The two longer bonds then jump past their Stop Trading range, while the short one trades on. Use the
  interruption: have the class work out the new prices from the table in the brief and enter them in the auction.

questions:
  - Why did the same change of yield move the three prices so differently?
  - You paid more than price times nominal. What was the rest, and when do you get it back?
  - Why does SIX allow a bond with over 15 years to run a wider range?
  - How could you have held bonds through the decision with no exposure to it?

schedule: {date: 2027-03-18, starts_at: "09:10", ends_at: "10:40", speed: 10}

instruments:
  - symbol: ALP29
    name: 1% Alpenland 2029
    segment: six-bonds-confederation
    reference_price: 97.82
    coupon: 1
    maturity: 2029-06-15
    rules: {lot: 1000, quotes_from: makers}
  - symbol: ALP37
    name: 2% Alpenland 2037
    segment: six-bonds-confederation
    reference_price: 100
    coupon: 2
    maturity: 2037-06-15
    rules: {lot: 1000, quotes_from: makers}
  - symbol: ALP52
    name: 3% Alpenland 2052
    segment: six-bonds-confederation
    reference_price: 119.66
    coupon: 3
    maturity: 2052-06-15
    rules: {lot: 1000, quotes_from: makers}

values:
  ALP29: {volatility: 0.02}
  ALP37: {volatility: 0.08}
  ALP52: {volatility: 0.15}

roles:
  - name: portfolio_manager
    cash: {CHF: 1000000}
    holdings: {ALP29: 500000, ALP37: 500000, ALP52: 500000}
    limits: {short: 500000}

news:
  - at: "09:30"
    outcomes:
      - {headline: Inflation is a little above forecasts, body: Yields rise by 0.04 points., rate_change: 0.04}
      - {headline: Inflation is a little below forecasts, body: Yields fall by 0.04 points., rate_change: -0.04}
  - {at: "09:55", headline: The central bank decides in five minutes}
  - at: "10:00"
    outcomes:
      - {headline: The central bank raises its rate, body: Yields rise by 0.25 points., rate_change: 0.25}
      - {headline: The central bank raises its rate and warns of more, body: Yields rise by 0.30 points., rate_change: 0.30}
      - {headline: The central bank cuts its rate, body: Yields fall by 0.25 points., rate_change: -0.25}
      - {headline: The central bank cuts its rate and hints at more, body: Yields fall by 0.30 points., rate_change: -0.30}

bots:
  - {kind: market_maker, size: 100000, spread: 0.1, lean: 0.04, levels: 4, lag: 5, every: 2}
  - {kind: noise, count: 3, size: 80000, reach: 0.2, lag: 8, every: 8}
  - {kind: informed, size: 100000, limit: 2000000, reach: 0.5, spread: 0.1, lag: 8, every: 5}

screen: {quantity: 50000}
