#include "io/case/state.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/words.hpp"
#include "io/memory/held_inputs.hpp"

namespace wallflux::io {
namespace {

std::string dotted(const KeyPath& path) {
  std::string text;
  for (const std::string& key : path) {
    text.append(text.empty() ? "" : ".").append(excerpt(key));
  }
  return text;
}

const CaseNode* descend(const CaseNode& node, const std::string& key) {
  for (std::size_t i = 0; node.kind == Kind::array && i < node.children.size(); ++i) {
    if (node.label(i) == key) {
      return &node.children[i];
    }
  }
  return node.find(key);
}

bool holds(const std::vector<std::string>& keys, const std::string& key) {
  return std::find(keys.begin(), keys.end(), key) != keys.end();
}

}  // namespace

std::string CaseState::where(const KeyPath& path, const CaseNode* node) const {
  if (node == nullptr) {
    return fmt::format("{}: {}", file.string(), dotted(path));
  }
  const std::string line = node->line > 0 ? fmt::format(":{}:", node->line) : ": --set";
  const std::string place = file == held_inputs().composed_case ? ":" : line;
  const std::string value = node->kind == Kind::table ? "" : " = " + node->shown();
  return fmt::format("{}{} {}{}", file.string(), place, dotted(path), value);
}

std::string CaseState::misspelling_of(const KeyPath& path) const {
  const CaseNode* table = &root;
  KeyPath reached;
  for (const std::string& key : path) {
    if (const CaseNode* next = descend(*table, key)) {
      table = next;
      reached.push_back(key);
      continue;
    }
    const auto known = asked.find(reached);
    std::vector<std::string> strangers;
    for (const CaseNode& child : table->children) {
      if (!child.read && (known == asked.end() || !holds(known->second, child.key))) {
        strangers.push_back(child.key);
      }
    }
    const std::string near = nearest_word(key, strangers);
    return near.empty() ? ""
                        : fmt::format(". See {}: did you mean {}?",
                                      where(reached + near, table->find(near)), key);
  }
  return "";
}

std::string CaseState::why_unread(const KeyPath& table, const std::string& key) const {
  const auto found = asked.find(table);
  std::vector<std::string> known = found != asked.end() ? found->second : KeyPath{};
  if (holds(known, key)) {
    return "this key has no use beside the other settings; remove it";
  }
  const std::string near = nearest_word(key, known + "length_unit" + "temperature_unit");
  if (!near.empty()) {
    return fmt::format("unknown key; did you mean {}?", near);
  }
  for (const std::string& candidate : known) {
    if (key.size() > 3 && candidate.find(key) != std::string::npos) {
      return fmt::format("unknown key; did you mean {}?", candidate);
    }
  }
  std::string elsewhere;
  for (const auto& [other, keys] : asked) {
    if (holds(keys, key) && elsewhere.empty()) {
      elsewhere = other.empty() ? " here (it belongs above the first table)"
                                : fmt::format(" here ([{}] takes it)", dotted(other));
    }
  }
  return fmt::format("unknown key{}; {}", elsewhere,
                     known.empty() ? "remove it" : "this table takes " + listed(known, 24));
}

}  // namespace wallflux::io
