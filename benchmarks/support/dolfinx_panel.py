"""Solves the forward panel of support/panels.py, with 6 rows of 5 holes, by DOLFINx.

  dolfinx_panel.py SIZE:GROWTH[,SIZE:GROWTH]... SOLVER[,SOLVER]...

SIZE is the element size on the holes' walls in mm, and GROWTH its slope away from them. Prints a
JSON list with each hole's heat rate on each mesh, and the seconds for meshing, assembly and the
fastest solver. Gmsh and OpenBLAS take OMP_NUM_THREADS threads.
"""
import json
import math
import os
import sys
from typing import Any

import gmsh
import numpy as np
import ufl
from dolfinx import fem, mesh

from dolfinx_solution import start_gmsh, timed_solution

# Lengths are in mm, which multiplies the conductivity by 1,000 beside h.
CONDUCTIVITY = 15e3
THICKNESS = 4.0
AXIS = np.array([math.cos(math.radians(30)), 0, math.sin(math.radians(30))])
EXITS = {f"row{row}_{hole + 1}": np.array([16 * row, row % 2 * 5 + 10 * hole, 0])
         for row in range(6) for hole in range(5)}
TOP, BOTTOM, HOLES = 1, 2, 3
CONVECTION = {TOP: (300.0, 400.0), BOTTOM: (100.0, 300.0), HOLES: (1000.0, 300.0)}


def describe_mesh(size: float, growth: float) -> None:
    occ = gmsh.model.occ
    plate = occ.addBox(-14, -7, -THICKNESS, 104, 59, THICKNESS)
    occ.cut([(3, plate)], [(3, occ.addCylinder(*(end - 12 * AXIS), *(16 * AXIS), 1))
                           for end in EXITS.values()])
    occ.synchronize()
    gmsh.model.addPhysicalGroup(3, [plate], 1)
    groups: dict[int, list[int]] = {TOP: [], BOTTOM: [], HOLES: []}
    for _, face in gmsh.model.getEntities(2):
        _, _, low, _, _, high = gmsh.model.getBoundingBox(2, face)
        if gmsh.model.getType(2, face) == "Cylinder":
            groups[HOLES].append(face)
        elif high - low < THICKNESS / 2:
            groups[TOP if high > -THICKNESS / 2 else BOTTOM].append(face)
    for tag, faces in groups.items():
        gmsh.model.addPhysicalGroup(2, faces, tag)
    fields = gmsh.model.mesh.field
    distance, sizes = fields.add("Distance"), fields.add("Threshold")
    fields.setNumbers(distance, "SurfacesList", groups[HOLES])
    for key, value in (("InField", distance), ("DistMin", 0), ("DistMax", 10), ("SizeMin", size),
                       ("SizeMax", size + 10 * growth)):
        fields.setNumber(sizes, key, value)
    fields.setAsBackgroundMesh(sizes)


def heat_rates(temperature: Any, faces: Any) -> dict[str, float]:
    """Each cell's share is assembled at once, and goes to the hole whose axis is the nearest."""
    solid = temperature.function_space.mesh
    cells = fem.FunctionSpace(solid, ("DG", 0))
    h, fluid = CONVECTION[HOLES]
    ds = ufl.Measure("ds", subdomain_data=faces, metadata={"quadrature_degree": 4})
    shares = fem.petsc.assemble_vector(
        fem.form(1e-6 * h * (temperature - fluid) * ufl.TestFunction(cells) * ds(HOLES))).array
    touching = np.unique(mesh.compute_incident_entities(solid, faces.find(HOLES), 2, 3))
    centres = mesh.compute_midpoints(solid, 3, touching)
    mouths = centres - centres[:, 2:] / AXIS[2] * AXIS
    holes = np.linalg.norm(mouths[:, None] - np.array(list(EXITS.values())), axis=2).argmin(axis=1)
    sums = np.bincount(holes, shares[cells.dofmap.list.array[touching]])
    return dict(zip(EXITS, sums.tolist()))


def run(size: float, growth: float, solvers: list[str]) -> dict[str, Any]:
    temperature, faces, record = timed_solution(lambda: describe_mesh(size, growth), CONDUCTIVITY,
                                                CONVECTION, solvers)
    return {"size": size, **record, "heat_rates": heat_rates(temperature, faces)}


def main(meshes: str, solvers: str) -> None:
    start_gmsh()
    gmsh.option.setNumber("General.NumThreads", int(os.environ.get("OMP_NUM_THREADS", 1)))
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
    pairs = [[float(word) for word in pair.split(":")] for pair in meshes.split(",")]
    print(json.dumps([run(size, growth, solvers.split(",")) for size, growth in pairs]))


if __name__ == "__main__":
    main(*sys.argv[1:])
