// A plate with a hole. `gmsh -2 -order 2 plate.geo` makes plate.msh from it.
size = 2.5;
Point(1) = {0, 0, 0, size}; Point(2) = {60, 0, 0, size};
Point(3) = {60, 30, 0, size}; Point(4) = {0, 30, 0, size};
Point(5) = {30, 15, 0}; Point(6) = {34, 15, 0, size / 2}; Point(7) = {26, 15, 0, size / 2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 6};
Curve Loop(1) = {1:4}; Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};
Physical Surface("rock") = {1};
Physical Curve("top") = {2};
Physical Curve("bottom") = {4};
Physical Curve("hole") = {5, 6};
Physical Point("pin") = {1};
