"""Each study, run from Python with no file, against the files that the command writes."""
import io
import json
import os
import re
import unittest
import warnings
from pathlib import Path

import numpy as np
from matplotlib import pyplot
from support import CASES, RELEASE, ROOT, InEmptyFolder, arrays, case_of, columns, command
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import wallflux


def numbers(value, key=""):
    """Every number of a summary by its dotted key, but for times and settings."""
    if isinstance(value, (dict, list)):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        return {name: number for own, item in items if own not in ("timing", "settings", "files")
                for name, number in numbers(item, f"{key}.{own}").items()}
    return {key: value} if isinstance(value, (int, float)) else {}


class Studies(InEmptyFolder):
    def same_as_command(self, result, *arguments):
        self.assertEqual(os.listdir(), [])
        done = command(*arguments, "--out", "command")
        self.assertEqual(done.returncode, 0, done.stderr)
        folder = Path("command")
        expected = numbers(json.loads((folder / "summary.json").read_text()))
        self.assertGreater(len(expected) + len(result.tables), 1)
        self.assertEqual(numbers(result.summary).keys(), expected.keys())
        for key, number in numbers(result.summary).items():
            np.testing.assert_allclose(number, expected[key], 1e-6, 1e-8, err_msg=key)
        for ending, found, compare in (("csv", result.tables, self.same_table),
                                       ("npy", result.maps, self.same_map),
                                       ("vtu", result.meshes, self.same_mesh)):
            self.assertCountEqual(found, [file.stem for file in folder.glob(f"*.{ending}")])
            for name, value in found.items():
                compare(value, folder / f"{name}.{ending}")

    def same_table(self, table, file):
        for name, (header, cells) in zip(table, columns(file).items(), strict=True):
            values, unit = table[name], table.units[name]
            self.assertEqual(header, f"{name} [{unit}]" if unit else name)
            if values.dtype == float:
                np.testing.assert_allclose(values, [float(cell or "nan") for cell in cells], 1e-5,
                                           1e-7, err_msg=f"{file} {name}")
            else:
                self.assertEqual(tuple(values), cells)

    def same_map(self, values, file):
        np.testing.assert_allclose(values, np.load(file), 1e-5)

    def same_mesh(self, mesh, file):
        reader = vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(file))
        reader.Update()
        grid = reader.GetOutput()
        np.testing.assert_allclose(mesh.points, vtk_to_numpy(grid.GetPoints().GetData()), 0, 1e-12)
        order = np.argsort(vtk_to_numpy(grid.GetCellTypesArray()), kind="stable")
        for row, index in zip([row for rows in mesh.cells.values() for row in rows], order,
                              strict=True):
            points = grid.GetCell(index).GetPointIds()
            self.assertEqual(list(row), [points.GetId(i) for i in range(points.GetNumberOfIds())])
        for fields, data, rows in ((mesh.point_data, grid.GetPointData(), slice(None)),
                                   (mesh.cell_data, grid.GetCellData(), order)):
            self.assertEqual(len(fields), data.GetNumberOfArrays())
            for name, values in fields.items():
                expected = vtk_to_numpy(data.GetArray(name))[rows]
                np.testing.assert_allclose(values, expected, 1e-5, 1e-6)

    def study(self, name):
        result = wallflux.run(case_of(name))
        self.same_as_command(result, "run", CASES / f"{name}.toml")
        return result

    def draws_everything(self, result):
        self.assertTrue(result.figures)
        for title in result.figures:
            with warnings.catch_warnings():
                warnings.simplefilter("error", UserWarning)
                axes = result.plot(title)
                self.assertTrue(axes.has_data() and (axes.get_xlabel() or axes.get_ylabel()), title)
                axes.figure.savefig(io.BytesIO(), format="svg")
            pyplot.close(axes.figure)

    def test_forward(self):
        self.assertIn("quad9", self.study("forward-hole").meshes["surface"].cells)

    def test_steady(self):
        self.draws_everything(self.study("steady-slot"))

    def test_transient_forward(self):
        self.study("transient-forward")

    def test_transient(self):
        self.study("transient-inverse")

    def test_pixel_film(self):
        result = self.study("pixel-film")
        self.assertEqual(result.maps["h"].shape, np.load(CASES / "frames.npy").shape[1:])
        self.draws_everything(result)

    def test_pixel_foil(self):
        self.study("pixel-foil")

    def test_check(self):
        self.same_as_command(wallflux.check(case_of("steady-slot")),
                             "check", CASES / "steady-slot.toml")

    def test_campaign(self):
        self.assertEqual(wallflux.check(CASES / "campaign.toml").summary["command"], "check")
        result = wallflux.run(CASES / "campaign.toml", {"material.conductivity": 15})
        self.same_as_command(result, "run", CASES / "campaign.toml",
                             "--set", "material.conductivity=15")

    def test_correlate(self):
        result = wallflux.correlate(arrays(CASES / "nusselt.csv"), "Nu", power_law=["Re", "Pr"],
                                    constant={"Pr": 0.7}, fix={"Pr": 0.4}, where={"Re": (1, None)})
        self.same_as_command(result, "correlate", CASES / "nusselt.csv", *(
            "--response Nu --power-law Re Pr --constant Pr=0.7 --fix Pr=0.4 --where Re=1:".split()))

    def test_a_plot_holds_the_numbers_of_its_table(self):
        reynolds = np.array([1e4, 2e4, 4e4, 8e4])
        nusselt = 0.02 * reynolds**0.8 * [1.01, 0.99, 0.99, 1.01]
        result = wallflux.correlate({"Re": reynolds, "Nu": nusselt}, "Nu", power_law="Re")
        self.assertAlmostEqual(result.summary["coefficients"]["Re"], 0.8, 6)
        drawn = [line.get_xydata() for title in result.figures for line in result.plot(title).lines]
        pyplot.close("all")
        self.assertTrue(any(np.allclose(points.T, [reynolds, nusselt], 1e-5)
                            for points in drawn if len(points) == 4))

    def test_stored_results_open(self):
        written = wallflux.run(case_of("transient-inverse"), out="kept")
        stored = wallflux.load("kept")
        self.assertEqual(stored.summary, written.summary)
        np.testing.assert_equal(stored.tables, written.tables)
        self.assertIn("&lt;h1&gt;", stored._repr_html_() or "")
        self.assertIn(stored.summary["headline"][0], repr(stored))
        Path("kept/history.csv").unlink()
        self.assertRaisesRegex(wallflux.InputError, "history.csv: is miss", wallflux.load, "kept")
        self.assertRaisesRegex(wallflux.InputError, "cannot be read", wallflux.load, "nowhere")

    def test_the_summary_of_the_first_release_opens(self):
        summary = json.loads((RELEASE / "points/cold/summary.json").read_text())
        Path("summary.json").write_text(json.dumps({**summary, "files": {}}))
        self.assertEqual(wallflux.load(".").summary["surfaces"], summary["surfaces"])

    def test_the_example_of_the_manual(self):
        names: dict = {}
        page = (ROOT / "docs/python.md").read_text()
        exec(re.findall(r"```python\n(.*?)```", page, re.S)[0], names)
        self.assertAlmostEqual(names["h"], 800, delta=4)
        self.assertTrue(Path("figure.pdf").read_bytes().startswith(b"%PDF"))


if __name__ == "__main__":
    unittest.main()
