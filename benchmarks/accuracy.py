"""The examples whose answers come from another solver, against those answers."""

from harness import CASES, Bench
from support.probes import probes, relative_error

HEAT_RATES = {"round-hole-forward": {"hole": 127.6601}, "round-hole": {"hole": 123.4053},
              "square-hole": {"hole": 326.0727},
              "two-slots": {"slot1": 321.4121, "slot2": 289.566}}
RUNS = (("round-hole-forward", "case", None),
        *((case, "case", method) for case in ("round-hole", "square-hole", "two-slots")
          for method in ("sinks", "wall")),
        ("two-slots", "case", "anchors"),
        ("round-hole", "dissertation", None), ("square-hole", "dissertation", None))


def run(bench: Bench) -> None:
    for case, file, method in RUNS:
        result = bench.wallflux(CASES / case / f"{file}.toml",
                                *([f"inverse.method={method}"] if method else []), repeats=1)
        found, truth = probes(result.out), probes(CASES / case, "truth.csv")
        label = f"{case}, {method or file}"
        for name in ("q", "h"):
            error = relative_error(found[name], truth[name])
            bench.figure(f"{label}: error of {name}", 100 * error, "%")
        rates = HEAT_RATES[case]
        worst = max(abs(result.summary["surfaces"][wall]["heat_rate"] / rate - 1)
                    for wall, rate in rates.items())
        bench.figure(f"{label}: heat rate", 100 * worst, "%")
        if file == "dissertation":
            taken = result.summary["energy_balance"]["sinks"] / sum(rates.values())
            bench.figure(f"{label}: sum of the sinks", 100 * abs(taken - 1), "%")
        if "h_low" in found:
            bands = list(zip(found["h_low"], truth["h"], found["h_high"]))
            held = sum(low <= true <= high for low, true, high in bands) / len(bands)
            width = sum((high - low) / true for low, true, high in bands) / len(bands) / 2
            bench.figure(f"{label}: h held", 100 * held, "%")
            bench.figure(f"{label}: half-width", 100 * width, "%")
