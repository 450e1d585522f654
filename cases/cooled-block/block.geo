// Makes block.step: gmsh -0 block.geo -o block.step
// Half of a divertor block: tungsten armour, a copper interlayer and a pipe of copper alloy.
SetFactory("OpenCASCADE");
Box(1) = {0, -12, 0, 12, 26, 10};
Cylinder(2) = {0, 0, 0, 0, 0, 10, 8.5};
Rotate{{0, 0, 1}, {0, 0, 0}, Pi}{Volume{2};}
BooleanDifference(11) = {Volume{1}; Delete;}{Volume{2}; Delete;};
Box(3) = {0, -12, 0, 12, 26, 10};
Cylinder(4) = {0, 0, 0, 0, 0, 10, 8.5};
Cylinder(5) = {0, 0, 0, 0, 0, 10, 7.5};
Cylinder(6) = {0, 0, 0, 0, 0, 10, 6};
Rotate{{0, 0, 1}, {0, 0, 0}, Pi}{Volume{4, 5, 6};}
BooleanDifference(7) = {Volume{4}; Delete;}{Volume{5};};
BooleanDifference(8) = {Volume{5}; Delete;}{Volume{6}; Delete;};
BooleanIntersection(12) = {Volume{7}; Delete;}{Volume{3};};
BooleanIntersection(13) = {Volume{8}; Delete;}{Volume{3}; Delete;};
