NAME T
ROWS
 N obj
 L c
LAZYCONS
 G d
COLUMNS
 x obj -1 c 1
 y obj 1 d 1
 z c 2 d 1
RHS
 R c 4 d 1
BOUNDS
 BV B x
 SC B y 3
 LO B y 2
 UP B z 2
SOS
 S1 s
  y 1
  z 2
INDICATORS
 IF c x 1
ENDATA
