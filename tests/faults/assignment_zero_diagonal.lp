\ The optimum is 9. The cost of x11 is zero, so the objective leaves it out.
Minimize
 obj: 7 x12 + 8 x13 + 6 x21 + 5 x22 + 9 x23 + 7 x31 + 8 x32 + 4 x33
Subject To
 r1: x11 + x12 + x13 = 1
 r2: x21 + x22 + x23 = 1
 r3: x31 + x32 + x33 = 1
 c1: x11 + x21 + x31 = 1
 c2: x12 + x22 + x32 = 1
 c3: x13 + x23 + x33 = 1
Binary
 x11 x12 x13 x21 x22 x23 x31 x32 x33
End
