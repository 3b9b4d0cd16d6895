\ Right result: 3. Raising x never helps.
Minimize
 x
Subject To
 c: x >= 1
Bounds
 x >= 3
General
 x
Semi-Continuous
 x
End
