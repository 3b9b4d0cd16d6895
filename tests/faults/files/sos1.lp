\ Right result: 3.
Maximize
 obj: 3 a + 2 b + 2 c
Subject To
 r: a + b + c <= 3
Binaries
 a b c
SOS
 s1: S1:: a:1 b:2 c:3
End
