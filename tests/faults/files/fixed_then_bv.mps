* Right result: 0, since x stays fixed.
NAME t
ROWS
 N obj
 L c
COLUMNS
    x obj -1 c 1
RHS
    r c 7
BOUNDS
 FX b x 0
 BV b x
ENDATA
