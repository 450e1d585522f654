"""The three steady methods on slots, at no noise and at the two levels of Silieti (2004)."""

from harness import CASES, Bench
from support.probes import probes, relative_error

# Standard deviations in K and W/m2 of errors that are uniform within 0.25 and 25, or 0.5 and 50.
NOISES = ((0.0, 0.0), (0.144, 14.4), (0.289, 28.9))
METHODS = ("wall", "sinks", "anchors")
DRAWS = 8


def errors(bench: Bench, case: str, kelvins: float, flux: float, seed: int) -> list[float]:
    made = bench.wallflux(CASES / case / "simulate.toml", f"simulate.seed={seed}",
                          f"simulate.temperature_noise={kelvins}", f"simulate.flux_noise={flux}",
                          repeats=1).out
    readings = [f"surface.{face}.{setting}" for face in ("top", "bottom")
                for setting in (f"measured={made}/{face}-readings.csv",
                                f"temperature_noise={kelvins}", f"flux_noise={flux}")]
    runs = [bench.wallflux(CASES / case / "case.toml", f"inverse.method={method}", *readings,
                           repeats=1) for method in METHODS]
    return [relative_error(probes(run.out)["q"], probes(made)["q"]) for run in runs]


def run(bench: Bench) -> None:
    for case in ("one-slot", "two-slots"):
        for kelvins, flux in NOISES:
            draws = [errors(bench, case, kelvins, flux, seed)
                     for seed in range(DRAWS if kelvins else 1)]
            for method, found in zip(METHODS, zip(*draws)):
                bench.figure(f"{case}, {kelvins} K, {method}: error of q",
                             100 * sum(found) / len(found), "%")
