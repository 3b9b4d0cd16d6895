\ Right result: 7; t is minimized and bounded below, so 12 is a safe upper bound.
Minimize
 obj: t
Subject To
 m1: 3 a + 5 b + 4 c - t <= 0
 m2: -3 a - 5 b - 4 c - t <= -12
Binaries
 a b c
Generals
 t
End
