version: 1
title: Sandbox
summary: One share, always open, with no bots, fees or news. For trying things out and for testing programs.

brief: |
  You have CHF 1’000’000 and 10’000 shares of **DEMO**, which last traded at 100.00.

  The market is always open. Nobody is here but the people you bring, so an order waits in the book until
  one of them trades with it. You cannot borrow or sell short.

notes: |
  Nothing happens here by itself, and the game runs until you end it. Use it to show the screen, to build a
  book by hand in front of the class, or to let students try their programs.

instruments:
  - symbol: DEMO
    name: Demo share
    segment: practice
    reference_price: 100
    rules: {always_open: true}

roles:
  - name: trader
    cash: {CHF: 1000000}
    holdings: {DEMO: 10000}

scoring:
  valuation: closing_mark
