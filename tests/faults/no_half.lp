\ The optimum is -5 with the bracket in full, and -6 with it halved. A warning says so.
Minimize
 obj: - 3 x - 4 y + [ 2 x * y ]
Subject To
 c: x + y <= 2
Binary
 x y
End
