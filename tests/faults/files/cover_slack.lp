\ Right result: 3, at k = 3. Raising k past 3 never helps.
Minimize
 k + 2 p
Subject To
 c: k + p >= 2.5
General
 k
End
