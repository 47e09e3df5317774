"""Tunes ADMM-GT on many random graphs, on a Dask cluster. Usage: dask_study.py [SCHEDULER_ADDRESS]."""

import sys

import networkx as nx
from dask.distributed import Client, LocalCluster

import a2dmm


def study(client: Client, graphs: int = 20) -> list[tuple[float, a2dmm.Result]]:
    """Return each graph's spectral gap with its tuned setting. Problems and results travel as they are."""
    networks = [nx.connected_watts_strogatz_graph(12, 4, 0.3, seed=seed) for seed in range(graphs)]
    problems = [a2dmm.Problem(network, costs="random:1:1:10") for network in networks]
    tuned = client.gather(client.map(a2dmm.tune, problems, algorithm="admm-gt", threads=1))
    return [(nx.laplacian_spectrum(network)[1], best) for network, best in zip(networks, tuned, strict=True)]


if __name__ == "__main__":
    with Client(sys.argv[1] if sys.argv[1:] else LocalCluster(n_workers=2, dashboard_address=None)) as cluster:
        for gap, best in sorted(study(cluster), key=lambda pair: pair[0]):
            print(f"gap {gap:.3f}   rate {best.rate:.4f}   {best.parameters}")
