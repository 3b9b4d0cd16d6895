Minimize
 obj: 3 u + 2 p + q - f-1
Subject To
 a: p - 2.5 u + q <= 2
 b: u = 1 -> p + k >= 1.5
 c: q - f-1 + k = 1
Bounds
 1 <= p <= 2.5
 k <= 3
 f-1 <= 4
Binaries
 u
Generals
 k
Semi-Continuous
 p
SOS
 s: S2:: u:1 k:2 q:3
End
