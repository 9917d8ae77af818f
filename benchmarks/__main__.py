"""Runs the named benchmarks, or all, each in a process of its own. Fails if any misses its target."""

import subprocess
import sys

FOLDERS = {
    "service": [
        "http_rate",
        "trip_instructions",
        "bulk_heartbeats",
        "stream_latency",
        "airports",
        "webhooks",
        "archiving",
        "idle_queues",
        "memory",
        "cluster",
    ],
    "store": ["store_rate", "trip_cost", "command_cost", "clients", "longest_script", "log_search"],
    "offline": [
        "planning",
        "trace_reading",
        "archive_reading",
        "simulation",
        "simulated_products",
        "self_checking",
        "small_airports",
        "deviations",
        "favoured_drivers",
    ],
}
MODULES = {name: f"benchmarks.{folder}.{name}" for folder, names in FOLDERS.items() for name in names}

if unknown := set(sys.argv[1:]) - set(MODULES):
    sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(MODULES)}.")
failed = []
for name in sys.argv[1:] or MODULES:
    print(f"\n== {name}", flush=True)
    if subprocess.run([sys.executable, "-m", MODULES[name]]).returncode:
        failed.append(name)
sys.exit(f"\nFell short: {', '.join(failed)}" if failed else 0)
