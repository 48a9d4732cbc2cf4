"""A three-station Jackson network for about 100,000 events, with its path, here and in Ciw."""

import mq_core as mq

ARRIVALS = [1.0, 0.0, 0.0]
SERVICES = [2.0, 1.5, 1.0]
ROUTING = [[0.0, 0.6, 0.4], [0.2, 0.0, 0.3], [0.0, 0.0, 0.0]]
HORIZON = 29_000.0
SEED = 1


def ours() -> float:
    """The time average of the number in the network."""
    run = mq.JacksonNetwork(ARRIVALS, SERVICES, ROUTING).simulate(HORIZON, seed=SEED)
    return run.mean_in_system().value


def peer() -> float:
    """The same, from the record that Ciw keeps of each visit."""
    import ciw

    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(rate) if rate else None for rate in ARRIVALS],
        service_distributions=[ciw.dists.Exponential(rate) for rate in SERVICES],
        routing=ROUTING,
        number_of_servers=[1] * len(SERVICES),
    )
    ciw.seed(SEED)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(HORIZON)
    return sum(visit.exit_date - visit.arrival_date for visit in simulation.get_all_records()) / HORIZON
