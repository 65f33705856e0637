"""Plays the bundled cases over many seeds: python -m tests.classroom.cases.sweep [--seeds N] [CASE ...]"""

import argparse
from functools import partial
from statistics import fmean

from tests.classroom.cases import claims


def report(title, claim, seeds):
    findings = {seed: claim(seed) for seed in range(1, seeds + 1)}
    failed = [seed for seed, finding in findings.items() if not finding.holds]
    print(f"{title}: holds in {seeds - len(failed)} of {seeds}" + (f", not in {failed[:10]}" if failed else ""))
    for name in dict.fromkeys(name for finding in findings.values() for name in finding.figures):
        figures = [finding.figures[name] for finding in findings.values() if name in finding.figures]
        print(f"    {name}: mean {fmean(figures):,.2f}, from {min(figures):,.2f} to {max(figures):,.2f}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=claims.LESSONS)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--only", choices=("lesson", "alive", "tricks", "hall"))
    options = parser.parse_args()
    for name in options.cases:
        checks = {
            "lesson": claims.CLAIMS.get(name),
            "hall": claims.HALLS.get(name),
            "alive": partial(claims.books_stay_alive, name),
            "tricks": partial(claims.tricks_do_not_pay, name) if name in claims.OPEN_TO_TRICKS else None,
        }
        for title, claim in checks.items():
            if claim and options.only in (None, title):
                report(f"{name}, {title}", claim, options.seeds)


if __name__ == "__main__":
    main()
