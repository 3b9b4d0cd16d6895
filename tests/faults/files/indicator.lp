\ Right result: 7.
Maximize
 obj: 3 a + 2 b + 2 c + 4 z
Subject To
 r: z = 1 -> a + b + c <= 1
Binaries
 a b c z
End
