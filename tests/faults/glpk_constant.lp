\ The optimum is 25, with the constant that GLPK writes as a comment.
\* Problem: g *\

Maximize
 o: + 5 x(2) + 4 x(1) + 3 x(0) + 2 k - 3 m + u
\* constant term = 7 *\

Subject To
 a: + 4 x(2) + 3 x(1) + 2 x(0) + k <= 7
 b1: + k - m >= 1
 b2: + k - m <= 3
 c: + x(0) + u <= 3

Bounds
 0 <= x(2) <= 1
 0 <= x(1) <= 1
 0 <= x(0) <= 1
 -3 <= k <= 4
 -2 <= m <= 5

Generals
 x(2)
 x(1)
 x(0)
 k
 m
 u

End
