\ The optimum is 3, since three thirds make 1.
Maximize
  C0 + C1 + C2
Subject To
 R0: 0.3333333333333333 C0 + 0.3333333333333333 C1 + 0.3333333333333333 C2
   = 1
Bounds
Binaries
 C0 C1 C2
End
