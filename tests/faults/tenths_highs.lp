\ The optimum is 3. The numbers are 0.1 and 0.3, printed with 17 digits.
max
 obj: +1 x2 +1 x3 +1 x4
st
 c_u_x5_: +0.10000000000000001 x2 +0.10000000000000001 x3 +0.10000000000000001 x4 <= +0.29999999999999999
bounds
 x2 <= 1
 x3 <= 1
 x4 <= 1
bin
 x2
 x3
 x4
gen
semi
end
