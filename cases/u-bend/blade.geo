// A blade of elliptical section along x, with a round passage that turns back near its tip. In mm.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 14, 6};
Rotate {{1, 1, 1}, {0, 0, 0}, 2 * Pi / 3} { Surface{1}; }
Extrude {42, 0, 0} { Surface{1}; }

Cylinder(2) = {0, -6, 0, 30, 0, 0, 3.5};
Cylinder(3) = {0, 6, 0, 30, 0, 0, 3.5};
Torus(4) = {0, 0, 0, 6, 3.5, Pi};
Rotate {{0, 0, 1}, {0, 0, 0}, -Pi / 2} { Volume{4}; }
Translate {30, 0, 0} { Volume{4}; }
BooleanDifference(5) = { Volume{1}; Delete; }{ Volume{2, 3, 4}; Delete; };

passage() = Surface In BoundingBox{-1, -11, -5, 41, 11, 5};
root() = Surface In BoundingBox{-1, -20, -10, 1, 20, 10};
outside() = Surface{:};
outside() -= {passage(), root()};
Physical Surface("passage") = {passage()};
Physical Surface("root") = {root()};
Physical Surface("outside") = {outside()};
Physical Volume("blade") = {5};
