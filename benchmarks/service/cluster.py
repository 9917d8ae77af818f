"""Replays 100 airports against two replicas on a three-shard Cluster, then audits each."""

import json
import tempfile
from pathlib import Path

from benchmarks.measuring import check, finish, note, script_figure
from rfifo.audit.remote import RemoteLog
from tests.support.programs import rfifo
from tests.support.servers.redis_servers import cluster
from tests.support.service import SECRET, Service, token

AIRPORTS = 100
TRIPS = 40
SPEED = 12


def check_spread(what: str, counts: list[float]) -> None:
    shares = [count / sum(counts) for count in counts]
    check(f"{what}: {', '.join(f'{share:.0%}' for share in shares)}", max(shares) < 1.5 / len(shares))


def main() -> None:
    with (
        tempfile.TemporaryDirectory(prefix="rfifo-benchmark-") as folder,
        cluster(Path(folder)) as shards,
        Service(Path(folder), redis_url=shards.url, auth_secret=SECRET) as first,
        Service(Path(folder), redis_url=shards.url, auth_secret=SECRET) as second,
    ):
        # One trip a minute: 100 lines of O'Hare's length would need 21,000 streams.
        trips = Path(folder) / "trips.csv"
        rows = [
            f"2030-05-01 {8 + n // 60:02}:{n % 60:02}:07,zone {n % 7},{30 + n * 5 % 9},25"
            for n in range(TRIPS)
        ]
        trips.write_text("\n".join(["time,destination,earnings,minutes", *rows]))
        options = (
            "--url",
            first.url,
            "--url",
            second.url,
            "--queues",
            AIRPORTS,
            "--speed",
            SPEED,
            "--keep",
            "--json",
        )
        replay = rfifo("replay", trips, *options, seconds=900, RFIFO_AUTH_SECRET=SECRET)
        assert replay.returncode == 0, replay.stderr
        summary = json.loads(replay.stdout)

        ended = f"{summary['matched']:,} matched, {summary['unfulfilled']:,} unfulfilled"
        check(
            f"{summary['trips']:,} trips: {ended}, {summary['errors']} errors",
            summary["errors"] == 0 and summary["matched"] > 0.7 * summary["trips"],
        )
        note(f"{summary['requests_per_second']:,} calls a second; latency in ms: {summary['latency_ms']}")
        note(f"the tester was the bottleneck: {summary['tester_was_bottleneck']}")
        check_spread(
            "calls by replica", [each.metric("rfifo_http_requests_total") for each in (first, second)]
        )
        scripts = [script_figure(each, "calls") for each in shards.servers]
        check_spread("scripts by shard", scripts)

        operator = token("operator", "benchmark")
        audits = [RemoteLog(first.url, name, operator).audit(lambda _: None) for name in summary["queues"]]
        violations = sum(len(findings.violations) for findings in audits)
        offers = sum(findings.offers for findings in audits)
        check(
            f"{len(audits)} audits of {offers:,} offers: {violations} violations",
            offers > 0 and not violations,
        )


if __name__ == "__main__":
    main()
    finish()
