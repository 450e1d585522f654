#pragma once

#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

/// The installed interface of wallflux, for C++17 and later. Releases only ever add to it.
namespace wallflux {

/// The release, as major.minor.patch.
const char* version();

/// Input that the user can mend, for which the command exits with status 2. The message names the
/// file, the key or line, the value and the mend.
class BadInput : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Results;

/// Runs a case as `wallflux run` does, but prints and writes nothing. Each override has the form
/// "key.path=value". Throws BadInput, or another std::exception if the run fails. Calls from
/// several threads take turns.
Results run(const std::filesystem::path& case_file, const std::vector<std::string>& overrides = {});

/// What a run found, in SI, with q positive out of the solid and NaN where there is no value.
/// Copies are cheap. Asking for what is not there throws std::out_of_range, which lists what is.
class Results {
 public:
  /// Reasons not to trust the answer. Show them to whoever uses it.
  std::vector<std::string> warnings() const;

  /// The keys of the summary, with dots between levels: "surfaces.hole.mean_h".
  std::vector<std::string> keys() const;
  /// A number; true and false are 1 and 0.
  double number(const std::string& key) const;
  /// A list of numbers; a table of them comes row after row.
  std::vector<double> numbers(const std::string& key) const;
  /// A text; a list of them comes one to a line.
  std::string text(const std::string& key) const;

  /// The tables, named as their CSV files are: "probes".
  std::vector<std::string> tables() const;
  /// The names of a table's columns, without units: "x", "T", "q", "h".
  std::vector<std::string> columns(const std::string& table) const;
  /// A column of numbers.
  std::vector<double> column(const std::string& table, const std::string& name) const;
  /// A column of texts.
  std::vector<std::string> labels(const std::string& table, const std::string& name) const;

  /// Writes what `wallflux run --out folder` would, whole or not at all.
  void write(const std::filesystem::path& folder) const;

 private:
  struct Data;
  explicit Results(std::shared_ptr<const Data> data);
  friend Results run(const std::filesystem::path& case_file,
                     const std::vector<std::string>& overrides);

  std::shared_ptr<const Data> data_;
};

}  // namespace wallflux
