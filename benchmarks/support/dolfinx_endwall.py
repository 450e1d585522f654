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
import time
from typing import Any

import gmsh
import numpy as np
import ufl
from dolfinx import fem, geometry, mesh
from dolfinx.io import gmshio
from mpi4py import MPI
from petsc4py import PETSc

# Lengths are in mm, which multiplies the conductivity by 1,000 beside h.
CONDUCTIVITY = 16.63e3
RADIUS = 5.0
THICKNESS = 30.0
AXIS = np.array([math.cos(math.radians(30)), 0, math.sin(math.radians(30))])
TOP, BOTTOM, HOLE = 1, 2, 3
CONVECTION = {TOP: (350.0, 540.0), BOTTOM: (120.0, 290.0), HOLE: (575.0, 290.0)}
SOLVERS = {
    "cholmod": {"ksp_type": "preonly", "pc_type": "cholesky",
                "pc_factor_mat_solver_type": "cholmod"},
    "mumps": {"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "mumps"},
    "cg-amg": {"ksp_type": "cg", "pc_type": "hypre", "ksp_rtol": "1e-6",
               "pc_hypre_boomeramg_strong_threshold": "0.6"},
    "cg-icc": {"ksp_type": "cg", "pc_type": "icc", "ksp_rtol": "1e-6"},
}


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


def build_mesh(size: float) -> tuple[Any, Any]:
    gmsh.clear()
    build_solid()
    from_axis = f"sqrt(y^2 + ({AXIS[2]} * x - {AXIS[0]} * z)^2)"
    field = gmsh.model.mesh.field.add("MathEval")
    gmsh.model.mesh.field.setString(field, "F", f"{size} * ({from_axis} / {RADIUS})^0.9")
    gmsh.model.mesh.field.setAsBackgroundMesh(field)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(2)
    solid, _, faces = gmshio.model_to_mesh(gmsh.model, MPI.COMM_SELF, 0)
    return solid, faces


def forms(space: Any, faces: Any) -> tuple[Any, Any]:
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.Measure("dx", metadata={"quadrature_degree": 3})
    ds = ufl.Measure("ds", subdomain_data=faces, metadata={"quadrature_degree": 4})
    stiffness = CONDUCTIVITY * ufl.dot(ufl.grad(u), ufl.grad(v)) * dx
    stiffness += sum(h * u * v * ds(face) for face, (h, _) in CONVECTION.items())
    load = sum(h * fluid * v * ds(face) for face, (h, fluid) in CONVECTION.items())
    return fem.form(stiffness), fem.form(load)


def solve(matrix: Any, load: Any, temperature: Any, solver: str) -> float:
    start = time.perf_counter()
    ksp = PETSc.KSP().create(MPI.COMM_SELF)
    ksp.setOptionsPrefix(solver + "_")
    for key, value in SOLVERS[solver].items():
        PETSc.Options()[f"{solver}_{key}"] = value
    ksp.setFromOptions()
    ksp.setOperators(matrix)
    ksp.solve(load, temperature.vector)
    if ksp.getConvergedReason() <= 0:
        raise RuntimeError(f"{solver} did not converge")
    return time.perf_counter() - start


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
    start = time.perf_counter()
    solid, faces = build_mesh(size)
    space = fem.FunctionSpace(solid, ("Lagrange", 2))
    meshing = time.perf_counter() - start

    stiffness, load = forms(space, faces)
    start = time.perf_counter()
    matrix, vector = fem.petsc.assemble_matrix(stiffness), fem.petsc.assemble_vector(load)
    matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    assembly = time.perf_counter() - start

    temperature = fem.Function(space)
    solving, solver = min((solve(matrix, vector, temperature, name), name) for name in solvers)
    return {"size": size, "unknowns": vector.size, "solver": solver, "meshing": meshing,
            "seconds": meshing + assembly + solving, "q": wall_flux(temperature, faces, probes)}


def main(probe_file: str, sizes: str, solvers: str) -> None:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    probes = np.loadtxt(probe_file, delimiter=",", skiprows=1)
    run(probes, RADIUS, solvers.split(","))  # Compiles the forms.
    print(json.dumps([run(probes, float(size), solvers.split(",")) for size in sizes.split(",")]))


if __name__ == "__main__":
    main(*sys.argv[1:])
