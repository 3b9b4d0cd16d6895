NAME          ALL
OBJSENSE
    MAX
ROWS
 N  gain
 L  most
 G  least
 E  band
COLUMNS
    M1        'MARKER'                 'INTORG'
    a         gain                 2   most                 1
    a         band                 1
    b         gain                -1   least              1.5
    b         band                 1
    c         most                 2
    M2        'MARKER'                 'INTEND'
    d         gain                 1   least                1
RHS
    rhs       gain                -3   most                 4
    rhs       least                1   band                 3
RANGES
    rng       band                -2   least                5
BOUNDS
 UP bnd       a                    3
 LO bnd       b                   -1
 UP bnd       b                    4
 BV bnd       d
QUADOBJ
    a         a                   -2
    a         b                    1
ENDATA
