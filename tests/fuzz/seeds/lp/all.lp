\ Every part of the format.
Maximize
 obj: 2 x[1,2] - y + 3z + 4 one + [ 2 x[1,2] ^2 - 4 y*z ]/2 + 1.5
Subject To
 c#1: x[1,2] + 2 y =< 7
 -1 <= y - z <= 2
 square: [ z^2 ] <= 4.5e0
Bounds
 z free
 one = 0.5
 -inf <= y
Binaries
 x[1,2]
General
 y z
Semi-Continuous
End
