// Section: finding keys and tables, units, paths and messages. Its getters are in values.cpp.

#include <fmt/core.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/words.hpp"
#include "io/case/state.hpp"
#include "io/memory/held_inputs.hpp"

namespace wallflux::io {
namespace {

template <class T>
void add_once(std::vector<T>& list, const T& item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) {
    list.push_back(item);
  }
}

void mark_all_read(const CaseNode& node) {
  node.read = true;
  std::for_each(node.children.begin(), node.children.end(), mark_all_read);
}

std::string nearest_file(const std::filesystem::path& absent) {
  std::vector<std::string> names;
  std::error_code error;
  std::filesystem::directory_iterator entry(absent.has_parent_path() ? absent.parent_path() : ".",
                                            error);
  for (; !error && entry != end(entry) && names.size() < 10000; entry.increment(error)) {
    names.push_back(entry->path().filename().string());
  }
  std::sort(names.begin(), names.end());
  return nearest_word(absent.filename().string(), names);
}

}  // namespace

Section::Section(std::shared_ptr<CaseState> state, std::vector<std::string> path,
                 std::vector<const CaseNode*> tables)
    : state_(std::move(state)), path_(std::move(path)), tables_(std::move(tables)) {}

const CaseNode* Section::peek(const std::string& key) const {
  return tables_.back() != nullptr ? tables_.back()->find(key) : nullptr;
}

const CaseNode* Section::take(const std::string& key) const {
  if (!has(key)) {
    return nullptr;
  }
  const CaseNode* node = peek(key);
  node->read = true;
  return node;
}

bool Section::has(const std::string& key) const {
  add_once(state_->asked[path_], key);
  return peek(key) != nullptr;
}

Kind Section::kind(const std::string& key) const {
  return has(key) ? peek(key)->kind : Kind::absent;
}

std::vector<std::string> Section::keys() const {
  std::vector<std::string> keys;
  if (tables_.back() != nullptr) {
    for (const CaseNode& child : tables_.back()->children) {
      if (!is_unit_key(child.key)) {
        keys.push_back(child.key);
      }
    }
  }
  return keys;
}

Section Section::section(const std::string& key) const {
  const CaseNode* node = take(key);
  if (node != nullptr && node->kind != Kind::table) {
    refuse(key, fmt::format("must be a table; write {} = {{ key = value }}, or a heading in single "
                            "brackets",
                            key));
  }
  Section inner(state_, path_ + key, tables_);
  inner.tables_.push_back(node);
  return inner;
}

std::vector<Section> Section::sections(const std::string& key) const {
  const CaseNode* node = take(key);
  if (node == nullptr) {
    return {};
  }
  if (node->kind == Kind::table) {
    return {section(key)};
  }
  if (node->kind != Kind::array || (!node->children.empty() && !holds_tables(key))) {
    refuse(key, "must be a list of tables; give each a heading in double brackets");
  }
  std::vector<Section> entries;
  for (std::size_t i = 0; i < node->children.size(); ++i) {
    entries.push_back({state_, path_ + key + node->label(i), tables_});
    entries.back().tables_.push_back(&node->children[i]);
  }
  return entries;
}

bool Section::holds_tables(const std::string& key) const {
  const auto is_table = [](const CaseNode& node) { return node.kind == Kind::table; };
  const CaseNode* node = peek(key);
  return node != nullptr &&
         (is_table(*node) || (!node->children.empty() &&
                              std::all_of(node->children.begin(), node->children.end(), is_table)));
}

Unit Section::unit(Dimension dimension) const {
  if (dimension != Dimension::length && dimension != Dimension::temperature) {
    return si_unit(dimension);
  }
  const std::string key = dimension == Dimension::length ? "length_unit" : "temperature_unit";
  Unit unit = si_unit(dimension);
  for (const CaseNode* table : tables_) {
    if (const CaseNode* node = table != nullptr ? table->find(key) : nullptr) {
      unit = find_unit(node->text).value_or(unit);  // CaseFile has checked it
    }
  }
  if (path_.empty() || peek(key) != nullptr) {
    record(key, std::string(unit.name));
  }
  return unit;
}

double Section::length_unit() const { return unit(Dimension::length).scale; }

std::filesystem::path Section::locate(const std::string& key, const std::string& name) const {
  if (name.empty() || name.find('\0') != std::string::npos) {
    refuse(key, "is not a file name; give a path relative to the case file");
  }
  if (held_inputs().holds(name)) {
    return name;
  }
  std::error_code error;
  std::filesystem::path file = state_->file.parent_path() / name;
  if (!std::filesystem::exists(file, error)) {
    file = state_->file.parent_path() / replace_all(name, "\\", "/");
  }
  if (!std::filesystem::exists(file, error)) {
    const std::string near = nearest_file(file);
    refuse(key, fmt::format("{} does not exist; {}", file.string(),
                            near.empty() ? "give a path relative to the case file"
                                         : "did you mean " + near + "?"));
  }
  add_input(file);
  return file;
}

std::filesystem::path Section::path(const std::string& key) const { return locate(key, text(key)); }

std::vector<std::filesystem::path> Section::paths(const std::string& key) const {
  std::vector<std::filesystem::path> files;
  for (const std::string& name : texts(key)) {
    files.push_back(locate(key, name));
  }
  if (files.empty()) {
    refuse(key, "is empty; name at least one file");
  }
  return files;
}

void Section::add_input(const std::filesystem::path& file) const { add_once(state_->inputs, file); }

std::filesystem::path Section::folder() const { return state_->file.parent_path(); }

void Section::record(const std::string& key, report::Summary::Value value) const {
  state_->settings.set(path_ + key, std::move(value));
  if (peek(key) == nullptr) {
    state_->defaults.insert(path_ + key);
  }
}

std::string Section::where(const std::string& key) const {
  return state_->where(path_ + key, peek(key));
}

void Section::refuse(const std::string& key, const std::string& reason) const {
  throw InputError(where(key) + ": " + reason + state_->misspelling_of(path_ + key));
}

Origin Section::origin() const {
  struct CaseTable : Origin::Table {
    explicit CaseTable(Section of) : own(std::move(of)) {}
    bool has(const std::string& key) const override { return own.peek(key) != nullptr; }
    std::string where(const std::string& key) const override { return own.where(key); }
    std::string remark(const std::string& key) const override {
      return own.state_->misspelling_of(own.path_ + key);
    }
    Origin section(const std::string& key) const override {
      Section inner(own.state_, own.path_ + key, own.tables_);
      const CaseNode* node = own.peek(key);
      inner.tables_.push_back(node != nullptr && node->kind == Kind::table ? node : nullptr);
      return inner.origin();
    }
    Section own;
  };
  return Origin(std::make_shared<CaseTable>(*this));
}

void Section::ignore(const std::string& key, const std::string& reason) const {
  if (const CaseNode* node = take(key)) {
    mark_all_read(*node);
    warn(where(key) + ": " + reason);
  }
}

void Section::warn(const std::string& warning) const { add_once(state_->warnings, warning); }

void Section::note(const std::string& line) const { add_once(state_->notes, line); }

}  // namespace wallflux::io
