\ Right: a refusal of 'Scenario'.
Minimize
 y
Subject To
 d: y >= 1
Generals
 y
Scenario high
Subject To
 d: >= 2
End
