"""Both dense operators for constant elements on a sphere, against that matrix's own LU."""
from harness import Bench

COUNT = 37  # 8,214 elements: the first blown-up cube with at least 8,192


def run(bench: Bench) -> None:
    found = {threads: bench.program("sphere", "assemble", "constant", COUNT, threads=threads).json()
             for threads in {1, 2, bench.threads}}
    usual = found[bench.threads]
    own_lu = bench.program("lu", usual["nodes"], bench.repeats, repeats=1).json()["seconds"]
    bench.time(f"{usual['nodes']:,} constant elements, {usual['instructions']}", usual["seconds"])
    bench.figure("  against that matrix's LU", usual["seconds"] / own_lu, "x", at_most=0.25)
    bench.figure("two threads against one", found[1]["seconds"] / found[2]["seconds"], "x faster",
                 at_least=1.8)
