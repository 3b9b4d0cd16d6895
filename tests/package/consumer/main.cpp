#include <iostream>
#include <quboc/quboc.h>

int main() try {
  const quboc::Result result =
      quboc::compile({{"model.qbm", "binary a, b; maximize 2*a + 3*b; constraint a + b <= 1;"}});
  std::cout << result.solve().solutions[0].objective << '\n';
  quboc::compile({{"model.qbm", "binary a; constraint a == 2;"}});
} catch (const quboc::Error& error) {
  std::cout << static_cast<int>(error.status()) << '\n';
}
