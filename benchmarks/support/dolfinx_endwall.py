"""Solves the forward round-hole case with DOLFINx on curved quadratic tetrahedra, graded
towards the hole.

  dolfinx_endwall.py PROBES.csv SIZE[,SIZE]... SOLVER[,SOLVER]...

SIZE is the element size on the hole wall in mm. Prints a JSON list with the wall flux at the
probes for each size, and the seconds for meshing, assembly and the fastest solver. Imports, the
compilation of forms and the evaluation at the probes are not timed.
"""
import json
import math
import sys
from typing import Any

import gmsh
import numpy as np
import ufl
from dolfinx import fem, geometry, mesh

from dolfinx_solution import start_gmsh, timed_solution

# Lengths are in mm, which multiplies the conductivity by 1,000 beside h.
CONDUCTIVITY = 16.63e3
RADIUS = 5.0
THICKNESS = 30.0
AXIS = np.array([math.cos(math.radians(30)), 0, math.sin(math.radians(30))])
TOP, BOTTOM, HOLE = 1, 2, 3
CONVECTION = {TOP: (350.0, 540.0), BOTTOM: (120.0, 290.0), HOLE: (575.0, 290.0)}


def build_solid() -> None:
    occ = gmsh.model.occ
    plate = occ.addBox(-150, -45, -THICKNESS, 500, 90, THICKNESS)
    occ.cut([(3, plate)], [(3, occ.addCylinder(*(-80 * AXIS), *(100 * AXIS), RADIUS))])
    occ.synchronize()
    gmsh.model.addPhysicalGroup(3, [plate], 1)
    for _, face in gmsh.model.getEntities(2):
        height = occ.getCenterOfMass(2, face)[2]
        if gmsh.model.getType(2, face) == "Cylinder":
            gmsh.model.addPhysicalGroup(2, [face], HOLE)
        elif abs(height + THICKNESS / 2) > THICKNESS / 4:
            gmsh.model.addPhysicalGroup(2, [face], TOP if height > -THICKNESS / 2 else BOTTOM)


def describe_mesh(size: float) -> None:
    build_solid()
    from_axis = f"sqrt(y^2 + ({AXIS[2]} * x - {AXIS[0]} * z)^2)"
    field = gmsh.model.mesh.field.add("MathEval")
    gmsh.model.mesh.field.setString(field, "F", f"{size} * ({from_axis} / {RADIUS})^0.9")
    gmsh.model.mesh.field.setAsBackgroundMesh(field)


def wall_flux(temperature: Any, faces: Any, probes: Any) -> list[float]:
    """h (T - T_fluid), which is far more accurate than the gradient."""
    solid = temperature.function_space.mesh
    cells = np.unique(mesh.compute_incident_entities(solid, faces.find(HOLE), 2, 3))
    nearest = geometry.compute_closest_entity(geometry.BoundingBoxTree(solid, 3, cells),
                                              geometry.create_midpoint_tree(solid, 3, cells),
                                              solid, probes)
    # Inverting a thin curved cell's map can fail, so step from the nearest point of a fine lattice.
    lattice = np.array([index for index in np.ndindex(17, 17, 17) if sum(index) <= 16]) / 16
    state = ufl.as_vector([*ufl.SpatialCoordinate(solid), temperature, *ufl.grad(temperature)])
    samples = fem.Expression(state, lattice).eval(nearest).reshape(len(probes), -1, 7)
    h, fluid = CONVECTION[HOLE]
    fluxes = []
    for probe, rows in zip(probes, samples):
        row = rows[np.linalg.norm(rows[:, :3] - probe, axis=1).argmin()]
        fluxes.append(h * (row[3] + row[4:] @ (probe - row[:3]) - fluid))
    return fluxes


def run(probes: Any, size: float, solvers: list[str]) -> dict[str, Any]:
    temperature, faces, record = timed_solution(lambda: describe_mesh(size), CONDUCTIVITY,
                                                CONVECTION, solvers)
    return {"size": size, **record, "q": wall_flux(temperature, faces, probes)}


def main(probe_file: str, sizes: str, solvers: str) -> None:
    start_gmsh()
    probes = np.loadtxt(probe_file, delimiter=",", skiprows=1)
    run(probes, RADIUS, solvers.split(","))  # Compiles the forms.
    print(json.dumps([run(probes, float(size), solvers.split(",")) for size in sizes.split(",")]))


if __name__ == "__main__":
    main(*sys.argv[1:])
