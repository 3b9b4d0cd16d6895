#include "ir/support/interrupt.h"

namespace quboc {

const Interrupt*& Interrupt::ofThisThread() {
  thread_local const Interrupt* obeyed = nullptr;
  return obeyed;
}

void Interrupt::throwIfRaised() {
  const Interrupt* own = ofThisThread();
  if (own != nullptr && own->isRaised_ && std::uncaught_exceptions() == 0) throw Interrupted();
}

} // namespace quboc
