#pragma once

#include <string>
#include <vector>

#include "io/run/correlate.hpp"

/// What the Python package asks of wallflux. Each job leaves its result in a folder, as the command
/// of the same name does, and throws InputError where that exits with status 2.
namespace wallflux::python {

struct CaseRequest {
  std::string file;
  std::string text;  ///< If there is any, `file` only names it.
  std::vector<std::string> overrides;
  int threads = 0;
};

void run(const CaseRequest& request, const std::string& folder);
/// Returns why the case cannot run, if it was described all the same.
std::string check(const CaseRequest& request, const std::string& folder);
void correlate(const io::CorrelationRequest& request, const std::string& folder);

/// Writes a line for each report of progress: the fraction done, a space and the stage.
void report_progress_to(int descriptor);

}  // namespace wallflux::python
