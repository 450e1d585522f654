#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

/// Runs the program and reads its results, with none of the program's own readers.
namespace wallflux::test {

struct Outcome {
  int status = 0;  ///< 128 plus the signal if one ended it.
  std::string out;
  std::string err;

  /// Whether standard output or standard error holds `text`.
  bool says(const std::string& text) const;
};

/// Runs wallflux with these arguments, which no shell sees.
Outcome run_wallflux(const std::vector<std::string>& arguments);
/// `wallflux run FILE --out FOLDER --set ...`; throws, with what it printed, unless it succeeds.
Outcome run_case(const std::filesystem::path& file, const std::filesystem::path& folder,
                 const std::vector<std::string>& overrides = {});

/// A CSV file. Columns go by their names without units.
class Csv {
 public:
  explicit Csv(const std::filesystem::path& file);

  const std::vector<std::string>& headers() const { return headers_; }
  bool has(const std::string& name) const { return columns_.contains(name); }
  const std::vector<std::string>& text(const std::string& name) const;
  /// NaN for an empty cell.
  std::vector<double> operator[](const std::string& name) const;

 private:
  std::vector<std::string> headers_;
  std::map<std::string, std::vector<std::string>> columns_;
};

/// A JSON file. Keys are paths such as "surfaces/hole/heat_rate".
class Json {
 public:
  explicit Json(const std::filesystem::path& file);

  bool has(const std::string& key) const;
  /// NaN for null.
  double number(const std::string& key) const;
  std::vector<double> numbers(const std::string& key) const;
  /// A string as it stands; anything else as JSON.
  std::string text(const std::string& key) const;

 private:
  struct Content;
  std::shared_ptr<Content> content_;
};

/// |found - truth| / |truth| in the 2-norm.
double relative_error(const std::vector<double>& found, const std::vector<double>& truth);

}  // namespace wallflux::test
