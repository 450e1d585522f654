"""Makes this example's true h, markers and frames: python3 simulate.py [WALLFLUX]"""
import pathlib
import subprocess
import sys
import tempfile

import numpy as np

HERE = pathlib.Path(__file__).parent
WIDTH, HEIGHT = 56, 40


def write_table(name: str, header: str, rows: list[list[float]]) -> None:
    np.savetxt(HERE / name, rows, "%.3f", ",", header=header, comments="")


def write_true_h() -> None:
    """High at the inlet, and on the outer wall where the flow leaves the bend."""
    rows = []
    for along in np.linspace(0, 60 + 6 * np.pi, 53):
        turn = np.clip((along - 30) / 6, 0, np.pi)
        outwards = np.array([np.sin(turn), -np.cos(turn), 0])
        centre = 6 * outwards + [min(along, 30, 60 + 6 * np.pi - along), 0, 0]
        for angle in np.arange(12) * np.pi / 6:
            point = centre + 3.5 * (np.cos(angle) * outwards + [0, 0, np.sin(angle)])
            bend = np.exp(-((along - 48) / 13) ** 2) * (1 + 0.4 * np.cos(angle))
            rows.append([*point, 350 * (1 + 0.3 * np.exp(-along / 10) + 0.5 * bend)])
    write_table("true-h.csv", "x [mm],y [mm],z [mm],h [W/m2K]", rows)


def write_markers(name: str, eye: list[float], mirror: int) -> None:
    """Nine marks on one side of the blade, as a pinhole camera at `eye` sees them."""
    ahead = np.subtract([21, 0, 0], eye)
    ahead = ahead / np.linalg.norm(ahead)
    right = np.cross(ahead, [0, 1, 0])
    right /= np.linalg.norm(right)
    rows = []
    for x in (4, 21, 38):
        for y in (-12, 0, 12):
            point = [x, y, np.sign(eye[2]) * 6 * np.sqrt(1 - (y / 14) ** 2)]
            ray = np.subtract(point, eye)
            ray = 300 * ray / (ray @ ahead)
            rows.append([WIDTH / 2 + mirror * ray @ right,
                         HEIGHT / 2 + ray @ np.cross(ahead, right), *point])
    write_table(f"{name}-markers.csv", "column,row,x [mm],y [mm],z [mm]", rows)


def main() -> None:
    write_true_h()
    write_markers("front", [100, 40, 240], 1)
    write_markers("mirror", [60, -50, -250], -1)
    with tempfile.TemporaryDirectory() as out:
        program = sys.argv[1] if len(sys.argv) > 1 else "wallflux"
        subprocess.run([program, "run", HERE / "simulate.toml", "--out", out], check=True)
        for name in ("front", "mirror"):
            frames = np.loadtxt(f"{out}/simulated-{name}.csv", delimiter=",", skiprows=3,
                                usecols=range(1, WIDTH + 1))
            counts = np.rint(100 * frames).astype(np.uint16)
            np.save(HERE / f"{name}.npy", counts.reshape(-1, HEIGHT, WIDTH))


if __name__ == "__main__":
    main()
