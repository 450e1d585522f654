#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "core/error.hpp"

namespace wallflux::cli {
namespace {

namespace fs = std::filesystem;

/// The installed examples, or else those of the source tree that holds the build folder.
fs::path examples_folder() {
  const fs::path above = fs::read_symlink("/proc/self/exe").parent_path().parent_path();
  const fs::path installed = above / "share/wallflux/cases";
  for (const fs::path& folder : {installed, above / "cases", above.parent_path() / "cases"}) {
    if (fs::is_directory(folder)) {
      return folder;
    }
  }
  throw std::runtime_error(
      fmt::format("the examples are not in {}. Install wallflux again.", installed.string()));
}

std::vector<std::string> example_names(const fs::path& examples) {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(examples)) {
    if (fs::exists(entry.path() / "case.toml")) {
      names.push_back(entry.path().filename());
    }
  }
  std::ranges::sort(names);
  return names;
}

/// The comment on the first line of the example's case file.
std::string description(const fs::path& example) {
  std::ifstream stream(example / "case.toml");
  std::string line;
  std::getline(stream, line);
  return line.starts_with("# ") ? line.substr(2) : "";
}

void list_examples(const fs::path& examples) {
  const std::vector<std::string> names = example_names(examples);
  std::size_t width = 0;
  for (const std::string& name : names) {
    width = std::max(width, name.size());
  }
  for (const std::string& name : names) {
    say(fmt::format("{:<{}}  {}", name, width, description(examples / name)));
  }
  say("\nCopy one with: wallflux init EXAMPLE [DIR]");
}

/// The example's files, relative to it, without the results of any run made in place.
std::vector<fs::path> example_files(const fs::path& example) {
  std::vector<fs::path> files;
  for (auto entry = fs::recursive_directory_iterator(example); entry != fs::end(entry); ++entry) {
    const std::string name = entry->path().filename();
    if (name.starts_with(".") || name == "results" || name.ends_with("-results") ||
        fs::exists(entry->path() / "summary.json")) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file()) {
      files.push_back(entry->path().lexically_relative(example));
    }
  }
  return files;
}

void copy_example(const fs::path& example, const fs::path& target) {
  const std::vector<fs::path> files = example_files(example);
  for (const fs::path& file : files) {
    if (fs::exists(fs::symlink_status(target / file))) {
      throw InputError(fmt::format("{} exists already. Name another folder: wallflux init {} DIR",
                                   (target / file).string(), example.filename().string()));
    }
  }
  std::error_code error;
  fs::create_directories(target, error);
  if (error) {
    throw InputError(fmt::format("{}: cannot make this folder ({}). Name another.", target.string(),
                                 error.message()));
  }
  for (const fs::path& file : files) {
    fs::create_directories((target / file).parent_path());
    fs::copy_file(example / file, target / file);
    fs::permissions(target / file, fs::perms::owner_write, fs::perm_options::add);
  }
}

}  // namespace

int init_command(const InitOptions& options) {
  const fs::path examples = examples_folder();
  if (options.example.empty()) {
    list_examples(examples);
    return status_done;
  }
  const std::vector<std::string> names = example_names(examples);
  if (std::ranges::find(names, options.example) == names.end()) {
    throw InputError(fmt::format("there is no example \"{}\". Choose from {}.", options.example,
                                 fmt::join(names, ", ")));
  }
  const fs::path target = options.folder.empty() ? options.example : options.folder;
  copy_example(examples / options.example, target);
  say(fmt::format("Copied {} to {}. Run it with: wallflux run {}", options.example, target.string(),
                  (target / "case.toml").string()));
  return status_done;
}

}  // namespace wallflux::cli
