"""The forms that a case and its data may take, and what is refused."""
import unittest
import warnings
from pathlib import Path

import numpy as np
import pandas
from support import CASES, InEmptyFolder, case_of, command

import wallflux


def mean_h(case, overrides=None):
    return wallflux.run(case, overrides).summary["surfaces"]["top"]["mean_h"]


class Inputs(InEmptyFolder):
    def refused(self, pattern, case, overrides=None):
        self.assertRaisesRegex(wallflux.InputError, pattern, wallflux.check, case, overrides)

    def test_every_kind_of_table_gives_the_same(self):
        case = case_of("transient-inverse")
        log = case["sensors"]["file"]
        log["TC1 [K]"][7] = np.nan
        expected = mean_h(case)
        frame = pandas.DataFrame(log)
        hidden = np.ma.array(np.nan_to_num(log["TC1 [K]"]), mask=np.isnan(log["TC1 [K]"]))
        for table in (frame.set_index("t [s]").astype("Float64").assign(remark="fine"),
                      frame.to_records(index=False), {**log, "TC1 [K]": hidden},
                      {"t [ms]": list(1000 * log["t [s]"]), "TC1": log["TC1 [K]"],
                       "TC2 [C]": log["TC2 [K]"] - 273.15}):
            self.assertAlmostEqual(
                mean_h(CASES / "transient-inverse.toml", {"sensors.file": table}), expected, 4)

    def test_a_table_of_a_result_keeps_its_units(self):
        simulated = wallflux.run(case_of("forward-slot")).tables
        case = case_of("steady-slot")
        for name in ("top", "bottom"):
            case["surface"][name]["measured"] = simulated[f"{name}-readings"].copy()
        self.assertEqual(case["length_unit"], "mm")
        slot = wallflux.run(case).summary["surfaces"]["slot"]
        self.assertAlmostEqual(slot["mean_h"], 400, delta=8)

    def test_arrays_that_are_no_tables_or_images(self):
        case = case_of("transient-inverse")
        expected = mean_h(case)
        case["geometry"]["plate"] = {"min": np.array([-5.0]), "max": np.zeros(1)}
        case["sensors"]["position"] = {"TC1": np.array([-5]), "TC2": (np.float32(-2),)}
        case["material"]["conductivity"] = np.array([[200, 14.9], [500, 14.9]])
        case.update(title='"é\\\n', time=None)
        del case["format"]
        self.assertAlmostEqual(mean_h(case), expected, 2)

    def test_any_layout_of_an_image_gives_the_same(self):
        case = case_of("pixel-film")
        expected = wallflux.run(case).maps["h"]
        frames = case["camera"]["frames"]
        hidden = np.zeros(frames.shape, bool)
        hidden[:, 0, 1] = True
        case["camera"]["frames"] = np.ma.array(frames.astype(">f8"), mask=hidden)[:, ::-1]
        expected[0, 1] = np.nan
        np.testing.assert_allclose(wallflux.run(case).maps["h"][::-1], expected, 1e-4)

    def test_simulated_frames_come_back_as_an_array(self):
        markers = {"column": [2, 22, 22, 2], "row": [2, 2, 12, 12], "x": [0, 20, 20, 0],
                   "y": [10, 10, 0, 0], "z": [0, 0, 0, 0]}
        result = wallflux.run({
            "study": "transient", "length_unit": "mm", "mesh": {"size": 5},
            "geometry": {"plate": {"min": [0, 0, -2], "max": [20, 10, 0]}},
            "material": {"conductivity": 1e4, "density": 1000, "specific_heat": 1000},
            "initial": {"temperature": 300}, "time": {"end": 4, "step": 1},
            "surface": {"top": {"heater_flux": 2000}, "bottom": {"flux": 0}, "sides": {"flux": 0}},
            "view": {"above": {"markers": markers, "width": 25, "height": 15}}})
        frames = result.maps["simulated-above"]
        self.assertEqual(frames.shape, (5, 15, 25))
        np.testing.assert_allclose(frames[:, 7, 12], 300 + np.arange(5), atol=0.01)

    def test_a_refusal_has_the_message_of_the_command(self):
        file = CASES / "steady-slot.toml"
        done = command("run", file, "--set", "material.conductivity=-1")
        with self.assertRaises(wallflux.InputError) as raised:
            wallflux.run(file, {"material.conductivity": -1})
        self.assertEqual((done.returncode, done.stderr), (2, f"error: {raised.exception}\n"))

    def test_refusals_name_the_key(self):
        case = case_of("transient-inverse")
        log = case["sensors"]["file"]
        self.refused(r"^case: time\.stepp = 1: unknown key", case, {"time.stepp": 1})
        self.refused(r"^case: initial\.temperature = 2j", {**case, "initial": {"temperature": 2j}})
        for pattern, change in (("differ in shape", log["TC1 [K]"][1:]),
                                ("infinite", log["TC1 [K]"] * np.inf),
                                ("text", log["TC1 [K]"].astype(str)),
                                ("dates", log["t [s]"].astype("datetime64[s]"))):
            self.refused(f"<sensors.file.*>.*{pattern}", case,
                         {"sensors.file": {**log, "TC1 [K]": change}})
        self.refused("<sensors.file.*>.*empty", case, {"sensors.file": pandas.DataFrame()})
        film = case_of("pixel-film")
        self.refused("<camera.frames.*>: is not an array", film, {"camera.frames": np.ones(3)})
        self.refused("^<camera.frames", film, {"camera.frames": np.ones((2, 2, 2, 2, 2))})
        self.refused("give a path or a dict", 3)
        self.refused("absent.toml", "absent.toml")
        Path("latin.toml").write_bytes(b"format = 1\nstudy = '\xe9'\n")
        self.refused("latin.toml", "latin.toml")
        self.refused("takes no arrays|campaign", {**case, "point": [{"name": "a"}]})

    def test_a_check_lists_the_faces_that_lack_conditions(self):
        Path("part.geo").write_text('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1};\n')
        with self.assertRaises(wallflux.InputError) as raised:
            wallflux.check({"study": "forward", "geometry": {"file": "part.geo"},
                            "material": {"conductivity": 1},
                            "surface": {"face1": {"temperature": 300}}})
        self.assertIn("face 6", getattr(raised.exception, "__notes__")[0])

    def test_each_warning_is_issued_at_the_call_every_time(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("default")
            for _ in range(2):
                result = wallflux.check(case_of("forward-slot"),
                                        {"surface.slot.fluid_temperature": 22})
        self.assertIn("cryogenic", result.summary["warnings"][0])
        self.assertEqual([(str(each.message), each.category, each.filename) for each in caught],
                         [(line, wallflux.ResultWarning, __file__)
                          for line in 2 * result.summary["warnings"]])


if __name__ == "__main__":
    unittest.main()
