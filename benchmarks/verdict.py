"""How often the Poisson verdict cries wolf, and how often it finds what is there."""

from mq_core.observed import sample_events

NULL_LOGS = 4000
OTHER_LOGS = 1000
SECOND = 1 / 60

# What is measured: (events, events per minute, the clock's step in minutes).
FALSE_ALARMS = {
    "12 exact stamps": (12, 1, 0),
    "30 exact stamps": (30, 1, 0),
    "300 exact stamps": (300, 1, 0),
    "3,000 exact stamps": (3000, 1, 0),
    "300 stamps to the second, 1 a minute": (300, 1, SECOND),
    "300 stamps to the second, 60 a minute": (300, 60, SECOND),
    "30 stamps to the minute, 0.2 a minute": (30, 0.2, 1),
    "300 stamps to the minute, 0.2 a minute": (300, 0.2, 1),
    "300 stamps to the minute, 10 a minute": (300, 10, 1),
    "3,000 stamps to the minute, 1 a minute": (3000, 1, 1),
}


def share_rejected(pattern: str, logs: int, events: int, rate: float, step: float) -> float:
    samples = (sample_events(pattern, events, seed, rate=rate, step=step) for seed in range(logs))
    return sum(log.verdict.rejects for log in samples) / logs


def run() -> list[tuple[str, str]]:
    rows = [
        (f"False alarms, {label}", f"{share_rejected('poisson', NULL_LOGS, *case):.1%}")
        for label, case in FALSE_ALARMS.items()
    ]
    for pattern in ("bursts", "regular", "cycle"):
        for events in (30, 100, 300):
            rate = events / (3 * 1440) if pattern == "cycle" else 0.2
            exact, rounded = (share_rejected(pattern, OTHER_LOGS, events, rate, step) for step in (0, 1))
            rows.append(
                (f"Power, {pattern}, {events} events", f"{exact:.0%} exact, {rounded:.0%} to the minute")
            )
    return rows
