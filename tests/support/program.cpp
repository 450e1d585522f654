#include "tests/support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <stdexcept>

#include "core/constants.hpp"
#include "tests/support/paths.hpp"

namespace wallflux::test {
namespace {

std::vector<std::vector<std::string>> split_csv(const std::string& content) {
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string> row(1);
  bool quoted = false;
  for (std::size_t i = 0; i < content.size(); ++i) {
    const char c = content[i];
    if (c == '"' && quoted && content[i + 1] == '"') {
      row.back() += content[i++];
    } else if (c == '"') {
      quoted = !quoted;
    } else if (c == ',' && !quoted) {
      row.emplace_back();
    } else if (c == '\n' && !quoted) {
      rows.push_back(row);
      row = {""};
    } else if (c != '\r') {
      row.back() += c;
    }
  }
  return rows;
}

double number_of(const nlohmann::json& value) {
  return value.is_null() ? missing : value.get<double>();
}

nlohmann::json::json_pointer pointer(const std::string& key) {
  return nlohmann::json::json_pointer("/" + key);
}

}  // namespace

bool Outcome::says(const std::string& text) const {
  return (out + err).find(text) != std::string::npos;
}

Outcome run_wallflux(const std::vector<std::string>& arguments) {
  const Scratch scratch;
  std::vector<std::string> words{program()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> argv(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) {
    argv[i] = words[i].data();
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 1, (scratch / "out").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_addopen(&actions, 2, (scratch / "err").c_str(), O_WRONLY | O_CREAT,
                                   0600);
  pid_t child = 0;
  const int error = posix_spawn(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (error != 0 || waitpid(child, &status, 0) != child) {
    throw std::runtime_error("cannot run " + words[0]);
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_file(scratch / "out"), read_file(scratch / "err")};
}

Outcome run_case(const std::filesystem::path& file, const std::filesystem::path& folder,
                 const std::vector<std::string>& overrides) {
  std::vector<std::string> arguments{"run", file, "--out", folder};
  for (const std::string& setting : overrides) {
    arguments.insert(arguments.end(), {"--set", setting});
  }
  Outcome outcome = run_wallflux(arguments);
  if (outcome.status != 0) {
    throw std::runtime_error("exit status " + std::to_string(outcome.status) + ": " + outcome.err);
  }
  return outcome;
}

Csv::Csv(const std::filesystem::path& file) {
  const auto rows = split_csv(read_file(file));
  headers_ = rows.at(0);
  for (std::size_t k = 0; k < headers_.size(); ++k) {
    auto& column = columns_[headers_[k].substr(0, headers_[k].find(" ["))];
    for (std::size_t row = 1; row < rows.size(); ++row) {
      column.push_back(rows[row].at(k));
    }
  }
}

const std::vector<std::string>& Csv::text(const std::string& name) const {
  if (!has(name)) {
    throw std::runtime_error("no column " + name);
  }
  return columns_.at(name);
}

std::vector<double> Csv::operator[](const std::string& name) const {
  std::vector<double> values;
  for (const std::string& cell : text(name)) {
    values.push_back(cell.empty() ? missing : std::stod(cell));
  }
  return values;
}

struct Json::Content {
  nlohmann::json root;
};

Json::Json(const std::filesystem::path& file)
    : content_(std::make_shared<Content>(Content{nlohmann::json::parse(read_file(file))})) {}

bool Json::has(const std::string& key) const { return content_->root.contains(pointer(key)); }

double Json::number(const std::string& key) const {
  return number_of(content_->root.at(pointer(key)));
}

std::vector<double> Json::numbers(const std::string& key) const {
  std::vector<double> values;
  for (const auto& value : content_->root.at(pointer(key))) {
    values.push_back(number_of(value));
  }
  return values;
}

std::string Json::text(const std::string& key) const {
  const auto& value = content_->root.at(pointer(key));
  return value.is_string() ? value.get<std::string>() : value.dump();
}

double relative_error(const std::vector<double>& found, const std::vector<double>& truth) {
  if (found.size() != truth.size()) {
    throw std::runtime_error("the two lists differ in length");
  }
  double error = 0;
  double size = 0;
  for (std::size_t i = 0; i < truth.size(); ++i) {
    error += square(found[i] - truth[i]);
    size += square(truth[i]);
  }
  return std::sqrt(error / size);
}

}  // namespace wallflux::test
