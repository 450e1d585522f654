#pragma once

#include <string>
#include <vector>

/// The commands of the program. Each returns its exit status or throws.
namespace wallflux::cli {

inline constexpr int status_done = 0;
inline constexpr int status_failed = 1;
inline constexpr int status_bad_input = 2;

struct CaseOptions {
  std::string file;
  std::string out;  ///< Empty for the default folder.
  std::vector<std::string> overrides;
  std::string point;     ///< The one point of a campaign to run.
  bool collect = false;  ///< Gather a campaign's points without running any.
};
int run_command(const CaseOptions& options);
int check_command(const CaseOptions& options);

struct InitOptions {
  std::string example;  ///< Empty to list them.
  std::string folder;   ///< Empty for the example's name.
};
int init_command(const InitOptions& options);

struct CorrelateOptions {
  std::string table;
  std::string response;
  std::vector<std::string> power_law;  ///< The model is one of this and the next two.
  std::string form;
  std::string formula;
  std::vector<std::string> constants;  ///< This and the next three hold NAME=VALUE.
  std::vector<std::string> filters;
  std::vector<std::string> starts;
  std::vector<std::string> fixed;
  std::string out;
};
int correlate_command(const CorrelateOptions& options);

}  // namespace wallflux::cli
