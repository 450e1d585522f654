"""How a job lives beside the rest of a Python session."""
import contextlib
import io
import os
import signal
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gmsh
import numpy as np
from support import InEmptyFolder, case_of

import wallflux

RING = {"study": "forward", "geometry": {"file": "ring.geo"}, "material": {"conductivity": 2},
        "surface": {"inner": {"temperature": 400}, "outer": {"temperature": 300}}}


class Session(InEmptyFolder):
    def test_progress_is_told_and_shown(self):
        told = []
        wallflux.run(case_of("transient-inverse"), progress=lambda *report: told.append(report))
        self.assertTrue(told and all(stage and 0 <= done <= 1 for stage, done in told))
        for shown in (True, None):
            with contextlib.redirect_stderr(io.StringIO()) as terminal:
                wallflux.run(case_of("transient-inverse"), progress=shown)
            self.assertEqual(told[0][0] in terminal.getvalue(), bool(shown))

    def test_another_thread_runs_and_ctrl_c_stops_the_job(self):
        case = case_of("transient-forward")
        earlier = wallflux.run(case, out="kept").summary
        case["geometry"]["plate"] = {"min": [0, -5], "max": [50, 0]}
        case["surface"]["sides"] = {"flux": 0}
        del case["sensors"], case["output"]
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        timer = threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT))
        self.addCleanup(timer.cancel)
        started = time.monotonic()
        timer.start()
        with self.assertRaises(KeyboardInterrupt):
            wallflux.run(case, {"mesh.refinement": 4, "time.step": 0.01}, out="kept")
        self.assertLess(time.monotonic() - started, 5)
        self.assertRaises(ChildProcessError, os.waitpid, -1, os.WNOHANG)
        self.assertEqual(wallflux.load("kept").summary, earlier)

    def test_threads_run_jobs_side_by_side(self):
        def heat(flux):
            case = case_of("transient-forward")
            case["surface"]["top"] = {"flux": flux}
            return wallflux.run(case, threads=1).summary["surfaces"]["top"]["heat_rate"]

        with ThreadPoolExecutor(3) as pool:
            np.testing.assert_allclose(list(pool.map(heat, [100, 200, 300])), [100, 200, 300])

    def test_the_model_of_the_gmsh_module_is_left_alone(self):
        Path("ring.geo").write_text("""SetFactory("OpenCASCADE");
            Circle(1) = {0, 0, 0, 0.01}; Circle(2) = {0, 0, 0, 0.02};
            Physical Curve("inner") = {1}; Physical Curve("outer") = {2};\n""")
        gmsh.initialize()
        self.addCleanup(gmsh.finalize)
        gmsh.model.occ.addBox(0, 0, 0, 1, 2, 3)
        gmsh.model.occ.synchronize()
        heat = wallflux.run(RING).summary["surfaces"]["outer"]["heat_rate"]
        self.assertAlmostEqual(heat * np.log(2) / (400 * np.pi), 1, 3)
        self.assertAlmostEqual(gmsh.model.occ.getMass(3, 1), 6)


if __name__ == "__main__":
    unittest.main()
