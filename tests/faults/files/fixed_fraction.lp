\ Right result: 3.5, at a = 1, y = 0.5 and u = 2.
min
 obj: a + y + u
st
 c: a + y + u >= 3
bounds
 y = 0.5
 u = 2
bin
 a
end
