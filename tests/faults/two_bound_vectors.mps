* The optimum is -2, at x = 2, from the first vector of BOUNDS alone.
NAME          T
ROWS
 N  obj
 L  c
COLUMNS
    M1        'MARKER'                 'INTORG'
    x         obj       -1             c         1
    M2        'MARKER'                 'INTEND'
RHS
    RHS       c         9
BOUNDS
 UP BND1      x         2
 UP BND2      x         7
ENDATA
