"""Steady conduction by DOLFINx on curved quadratic tetrahedra, with the fastest of some solvers."""
import math
import time
from collections.abc import Callable
from typing import Any

import gmsh
import ufl
from dolfinx import fem
from dolfinx.io import gmshio
from mpi4py import MPI
from petsc4py import PETSc

Convection = dict[int, tuple[float, float]]  # h and the fluid's temperature, by physical surface

SOLVERS = {
    "cholmod": {"ksp_type": "preonly", "pc_type": "cholesky",
                "pc_factor_mat_solver_type": "cholmod"},
    "mumps": {"ksp_type": "preonly", "pc_type": "cholesky", "pc_factor_mat_solver_type": "mumps"},
    "cg-amg": {"ksp_type": "cg", "pc_type": "hypre", "ksp_rtol": "1e-6",
               "pc_hypre_boomeramg_strong_threshold": "0.6"},
    "cg-icc": {"ksp_type": "cg", "pc_type": "icc", "ksp_rtol": "1e-6"},
}


def start_gmsh() -> None:
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)


def forms(space: Any, faces: Any, conductivity: float, convection: Convection) -> tuple[Any, Any]:
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    dx = ufl.Measure("dx", metadata={"quadrature_degree": 2})
    ds = ufl.Measure("ds", subdomain_data=faces, metadata={"quadrature_degree": 4})
    stiffness = conductivity * ufl.dot(ufl.grad(u), ufl.grad(v)) * dx
    stiffness += sum(h * u * v * ds(face) for face, (h, _) in convection.items())
    load = sum(h * fluid * v * ds(face) for face, (h, fluid) in convection.items())
    return fem.form(stiffness), fem.form(load)


def solve(matrix: Any, load: Any, temperature: Any, solver: str) -> float:
    """The seconds taken; infinite if it fails, as it may on a coarse mesh with folded cells."""
    start = time.perf_counter()
    ksp = PETSc.KSP().create(MPI.COMM_SELF)
    ksp.setOptionsPrefix(solver + "_")
    for key, value in SOLVERS[solver].items():
        PETSc.Options()[f"{solver}_{key}"] = value
    ksp.setFromOptions()
    ksp.setOperators(matrix)
    try:
        ksp.solve(load, temperature.vector)
    except PETSc.Error:
        return math.inf
    return time.perf_counter() - start if ksp.getConvergedReason() > 0 else math.inf


def timed_solution(describe_mesh: Callable[[], None], conductivity: float, convection: Convection,
                   solvers: list[str]) -> tuple[Any, Any, dict[str, Any]]:
    """The temperature, the tags of the faces, and a record. Compiling the forms is not timed."""
    gmsh.clear()
    start = time.perf_counter()
    describe_mesh()
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.setOrder(2)
    solid, _, faces = gmshio.model_to_mesh(gmsh.model, MPI.COMM_SELF, 0)
    space = fem.FunctionSpace(solid, ("Lagrange", 2))
    meshing = time.perf_counter() - start

    stiffness, load = forms(space, faces, conductivity, convection)
    start = time.perf_counter()
    matrix, vector = fem.petsc.assemble_matrix(stiffness), fem.petsc.assemble_vector(load)
    matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    assembly = time.perf_counter() - start

    temperature = fem.Function(space)
    solving, solver = min((solve(matrix, vector, temperature, name), name) for name in solvers)
    if solver != solvers[-1]:  # The last may have failed.
        solve(matrix, vector, temperature, solver)
    return temperature, faces, {"unknowns": vector.size, "solver": solver, "meshing": meshing,
                                "seconds": meshing + assembly + solving}
