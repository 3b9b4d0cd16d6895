\ Right result: 5.6.
Minimize
 obj: 3 u + 2 p
Subject To
 need: p >= 1.3
 link: p - 2.5 u <= 0
Bounds
 0 <= p <= 2.5
Binaries
 u
End
