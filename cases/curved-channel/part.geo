// Makes part.step: gmsh -0 part.geo -o part.step
// A sixth of a ring, 10 mm thick and 20 mm high, with a channel of 5 mm along its middle.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, -10, 0, 0, 20, 35, Pi / 3};
Cylinder(2) = {0, 0, -11, 0, 0, 22, 25};
Torus(3) = {0, 0, 0, 30, 2.5};
Rotate{{0, 0, 1}, {0, 0, 0}, Pi}{Volume{2, 3};}
BooleanDifference{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
