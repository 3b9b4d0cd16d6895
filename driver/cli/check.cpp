#include "quboc/check.h"
#include "driver/cli/request.h"
#include "ir/support/output_file.h"

#include <cstdio>

namespace quboc::cli {

Status runCheck(const Request& request) {
  const Check found = check(request.input, request.options);
  if (!request.json)
    for (const CheckMessage& each : found.diagnostics) std::fprintf(stderr, "%s\n", each.text.c_str());
  OutputFile output("-");
  output.write(request.json ? found.json() : request.quiet ? "" : found.text());
  output.commit();
  if (!found.passed()) return Status::BadInput;
  if (!request.json && !request.quiet) {
    const bool hasData = !request.input.data.empty() || !request.input.definitions.empty();
    std::fprintf(stderr, "%s: no errors%s\n", request.input.model.path.c_str(),
                 hasData ? "" : " (checked without data files)");
  }
  return Status::Done;
}

} // namespace quboc::cli
