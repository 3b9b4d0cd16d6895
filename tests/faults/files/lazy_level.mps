* Right result: -4. Gurobi writes a level after LAZYCONS.
NAME t
ROWS
 N obj
LAZYCONS 2
 L u
COLUMNS
    x obj -1 u 1
RHS
    r u 4
BOUNDS
 UI b x 5
ENDATA
