\ Right result: 6, with one variable 'over-time'.
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  3 x - 4 over-time
Subject To
 r: x - over-time <= 2
Bounds
 x <= 5
Generals
 x
End
