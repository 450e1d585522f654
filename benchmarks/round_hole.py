"""The main job: the round-hole reconstruction, from reading to report, by both methods."""
from concurrent.futures import ThreadPoolExecutor

from harness import CASES, Bench


def run(bench: Bench) -> None:
    case = CASES / "round-hole/case.toml"
    sinks = bench.wallflux(case, "inverse.method=sinks", "inverse.optimizer=ga")
    bench.time("sink method, whole run", sinks.seconds, at_most=1.2)
    bench.stages(sinks)
    bench.memory("  peak memory", sinks, at_most=2)

    with ThreadPoolExecutor(2) as pool:
        pair = max(run.seconds for run in pool.map(bench.wallflux, [case, case]))
    bench.figure("two runs at once against one", pair / sinks.seconds, "x", at_most=2.3)

    wall = bench.wallflux(case, "inverse.method=wall")
    bench.time("wall method, whole run", wall.seconds)
    bench.stages(wall)
    bench.memory("  peak memory", wall, at_most=2)
    bench.figure("wall method against sinks", wall.seconds / sinks.seconds, "x", at_most=2)
