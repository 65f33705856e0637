# Price step tables. Each maps the price from which a row holds to its step.

CENT:
  title: One cent
  steps: {0: 0.01}
BX-A:
  title: BX Swiss, primary listings
  steps: {0: 0.01, 10: 0.05, 100: 0.1, 250: 0.25, 500: 0.5, 1000: 1, 5000: 5}
BX:
  title: BX Swiss, other segments
  steps: {0: 0.001}
LA:
  title: MiFID II, under 10 transactions a day
  steps: {0: 0.0005, 0.1: 0.001, 0.2: 0.002, 0.5: 0.005, 1: 0.01, 2: 0.02, 5: 0.05, 10: 0.1, 20: 0.2, 50: 0.5,
    100: 1, 200: 2, 500: 5, 1000: 10, 2000: 20, 5000: 50, 10000: 100, 20000: 200, 50000: 500}
LB:
  title: MiFID II, 10 to 79 transactions a day
  steps: {0: 0.0002, 0.1: 0.0005, 0.2: 0.001, 0.5: 0.002, 1: 0.005, 2: 0.01, 5: 0.02, 10: 0.05, 20: 0.1,
    50: 0.2, 100: 0.5, 200: 1, 500: 2, 1000: 5, 2000: 10, 5000: 20, 10000: 50, 20000: 100, 50000: 200}
LC:
  title: MiFID II, 80 to 599 transactions a day
  steps: {0: 0.0001, 0.1: 0.0002, 0.2: 0.0005, 0.5: 0.001, 1: 0.002, 2: 0.005, 5: 0.01, 10: 0.02, 20: 0.05,
    50: 0.1, 100: 0.2, 200: 0.5, 500: 1, 1000: 2, 2000: 5, 5000: 10, 10000: 20, 20000: 50, 50000: 100}
LD:
  title: MiFID II, 600 to 1,999 transactions a day
  steps: {0: 0.0001, 0.2: 0.0002, 0.5: 0.0005, 1: 0.001, 2: 0.002, 5: 0.005, 10: 0.01, 20: 0.02, 50: 0.05,
    100: 0.1, 200: 0.2, 500: 0.5, 1000: 1, 2000: 2, 5000: 5, 10000: 10, 20000: 20, 50000: 50}
LE:
  title: MiFID II, 2,000 to 8,999 transactions a day
  steps: {0: 0.0001, 0.5: 0.0002, 1: 0.0005, 2: 0.001, 5: 0.002, 10: 0.005, 20: 0.01, 50: 0.02, 100: 0.05,
    200: 0.1, 500: 0.2, 1000: 0.5, 2000: 1, 5000: 2, 10000: 5, 20000: 10, 50000: 20}
LF:
  title: MiFID II, 9,000 or more transactions a day
  steps: {0: 0.0001, 1: 0.0002, 2: 0.0005, 5: 0.001, 10: 0.002, 20: 0.005, 50: 0.01, 100: 0.02, 200: 0.05,
    500: 0.1, 1000: 0.2, 2000: 0.5, 5000: 1, 10000: 2, 20000: 5, 50000: 10}
FS:
  title: SIX, sponsored shares from outside the EU
  steps: {0: 0.001, 1: 0.01}
RI:
  title: SIX, rights and options
  steps: {0: 0.01}
EX:
  title: SIX, funds and ETPs in yen
  steps: {0: 1}
BO:
  title: SIX, CHF bonds with 18 months or more to run
  steps: {0: 0.05}
CH:
  title: SIX, other CHF bonds
  steps: {0: 0.01}
EB:
  title: SIX, bonds in other currencies
  steps: {0: 0.01}
S1:
  title: SIX, warrants and certificates
  steps: {0: 0.001}
S2:
  title: SIX, structured products quoted in percent
  steps: {0: 0.01}
S3:
  title: SIX, warrants and certificates from CHF 10,000
  steps: {0: 1}
IF:
  title: SIX, investment funds
  steps: {0: 0.01, 10: 0.05, 100: 0.1, 250: 0.25, 500: 0.5, 1000: 1, 5000: 5}
MID:
  title: SIX, SwissAtMid
  steps: {0: 0.0001}
