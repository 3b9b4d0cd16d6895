# Right: -3.
import dimod
import quboc

print(quboc.compile(dimod.BinaryPolynomial({("a", "b", "c"): -2, ("a",): -1}, "SPIN")).solve().best)
