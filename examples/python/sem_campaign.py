"""Sweeps jitroute-sweep with SEM, in an ns-3 source tree that is built with jitroute's examples.

pip install sem
python sem_campaign.py NS3_TREE RESULTS_FOLDER
"""

import argparse
import csv
from statistics import mean

import sem

parser = argparse.ArgumentParser(description="Compares three jitters with SEM.")
parser.add_argument("tree", help="the ns-3 source tree")
parser.add_argument("results", help="where SEM keeps its runs")
arguments = parser.parse_args()

# Left to itself, SEM would reconfigure the tree and build all of it in the optimized profile.
campaign = sem.CampaignManager.new(
    arguments.tree,
    "jitroute-sweep",
    arguments.results,
    optimized=False,
    skip_configuration=True,
    check_repo=False,
)
jitters = ["uniform:100ms", "window:50ms..100ms", "compensated:50ms"]
campaign.run_missing_simulations({"jitter": jitters, "width": [5]}, runs=3)

for jitter in jitters:
    runs = campaign.db.get_complete_results({"jitter": jitter})
    rows = [row for run in runs for row in csv.DictReader(run["output"]["stdout"].splitlines())]
    print(f"{jitter}: {mean(int(row['rreq']) for row in rows):.1f} RREQs over {len(rows)} runs")
