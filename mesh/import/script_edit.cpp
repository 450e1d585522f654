#include "mesh/import/script_edit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "core/error.hpp"
#include "core/words.hpp"

namespace wallflux::mesh {
namespace {

namespace fs = std::filesystem;

using Words = std::set<std::string_view>;

const Words idle_commands = {"Mesh",     "RefineMesh",    "RecombineMesh", "OptimizeMesh",
                             "SetOrder", "PartitionMesh", "AdaptMesh",     "Save",
                             "Print",    "CreateDir",     "Sleep"};
const Words program_calls = {"System", "SystemCall", "NonBlockingSystemCall", "OnelabRun"};
const Words file_commands = {"Include", "Merge", "MergeWithBoundingBox"};
const Words file_functions = {"ShapeFromFile", "ListFromFile", "FileExists", "FixRelativePath"};
/// What may stand before a command, and what shows that a word is a variable or an option.
const Words before_command = {";", "}", ")", "]", "Else", "EndIf", "EndFor", "Return"};
const Words after_variable = {"=", ".", "(", "[", "~", "+", "-", "*", "/"};

struct Token {
  std::string gap;  ///< The white space and comments before it.
  std::string text;
};

bool in_word(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
bool is_quote(char c) { return c == '"' || c == '\''; }

/// Ends with a token that has no text.
std::vector<Token> tokens_of(const std::string& text) {
  const auto past = [&](const std::string& close, std::size_t from) {
    const std::size_t found = text.find(close, from);
    return found == std::string::npos ? text.size() : found + close.size();
  };
  std::vector<Token> tokens(1);
  for (std::size_t at = 0, end = 1; at < text.size(); at = end++) {
    const bool comment = text[at] == '/' && (text[end] == '/' || text[end] == '*');
    if (comment) {
      end = past(text[end] == '/' ? "\n" : "*/", at + 2);
    } else if (is_quote(text[at])) {
      end = past(text.substr(at, 1), end);
    }
    while (in_word(text[at]) && in_word(text[end])) {
      ++end;
    }
    if (comment || static_cast<unsigned char>(text[at]) <= ' ') {
      tokens.back().gap.append(text, at, end - at);
    } else {
      tokens.back().text = text.substr(at, end - at);
      tokens.emplace_back();
    }
  }
  return tokens;
}

std::string in_quotes(const std::string& text) {
  return fmt::format("{0}{1}{0}", text.find('"') == std::string::npos ? '"' : '\'', text);
}

class Editor {
 public:
  Editor(const fs::path& file, const std::string& text)
      : file_(file), folder_(fs::absolute(file).parent_path() / ""), tokens_(tokens_of(text)) {}

  std::optional<std::string> edit(const CopyOf& copy_of) {
    rename_words();
    for (std::size_t at = 0; at + 1 < tokens_.size(); ++at) {
      if (starts_command(at)) {
        pass_on_exit(tokens_[at]);
        at = edit_command(at, copy_of);
      } else if (file_functions.contains(word(at)) && word(at + 1) == "(") {
        const std::size_t end = closing(at + 1);
        at = replace(at + 2, end, from_folder(joined(at + 2, end)));
      }
    }
    return needed_ ? std::optional(text_up_to(tokens_.size())) : std::nullopt;
  }

 private:
  std::string_view word(std::size_t at) const {
    return at < tokens_.size() ? std::string_view(tokens_[at].text) : "";
  }

  bool starts_command(std::size_t at) const {
    return at == 0 || word(at - 1).empty() || before_command.contains(word(at - 1)) ||
           (at > 1 && (word(at - 2) == "Macro" || word(at - 2) == "Function"));
  }

  std::size_t semicolon(std::size_t at) const {
    while (at + 1 < tokens_.size() && word(at) != ";") {
      ++at;
    }
    return at;
  }

  std::size_t closing(std::size_t at) const {
    for (int depth = 0; at + 1 < tokens_.size(); ++at) {
      depth += static_cast<int>(word(at) == "(") - static_cast<int>(word(at) == ")");
      if (depth == 0) {
        break;
      }
    }
    return at;
  }

  std::string joined(std::size_t from, std::size_t to) const {
    std::string text;
    for (std::size_t at = from; at < to; ++at) {
      text += (at == from || tokens_[at].gap.empty() ? "" : " ") + tokens_[at].text;
    }
    return text;
  }

  std::string text_up_to(std::size_t end) const {
    std::string text;
    for (std::size_t at = 0; at < end; ++at) {
      text += tokens_[at].gap + tokens_[at].text;
    }
    return text;
  }

  /// Returns the last token that was replaced.
  std::size_t replace(std::size_t from, std::size_t to, const std::string& text) {
    for (std::size_t at = from; at < to; ++at) {
      tokens_[at].text = at == from ? text : "";
    }
    return std::max(from, to) - 1;
  }

  std::string from_folder(const std::string& name) const {
    return fmt::format(R"(StrChoice(StrCmp(StrSub({0}, 0, 1), "/"), StrCat({1}, {0}), {0}))", name,
                       in_quotes(folder_.string()));
  }

  void rename_words() {
    std::map<std::string, std::string> names = {
        {"newcl", "newll"},
        {"CurrentDirectory", in_quotes(folder_.string())},
        {"CurrentDir", in_quotes(folder_.string())},
        {"CurrentFileName", in_quotes(file_.filename().string())}};
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      // An older script may have a variable of that name, which a later Gmsh would refuse.
      if (word(at + 1) == "=" && word(at + 2) != "=" && names.contains(tokens_[at].text)) {
        names[tokens_[at].text] = tokens_[at].text + "_";
      }
    }
    for (Token& token : tokens_) {
      if (const auto name = names.find(token.text); name != names.end()) {
        needed_ = needed_ || token.text.starts_with("new");
        token.text = name->second;
      }
    }
  }

  /// Abort ends only the included script. Gmsh reads the rest of a line before the script that it
  /// includes, so the next line must ask.
  void pass_on_exit(Token& command) {
    if (may_have_exited_ && command.gap.find('\n') != std::string::npos) {
      command.gap += " If (Exists(wallflux_exit)) Abort; EndIf ";
      may_have_exited_ = false;
    }
  }

  bool is_idle(std::size_t at) const {
    if (word(at) == "Printf") {
      return word(closing(at + 1) + 1) == ">";
    }
    // Among the general options are those that hide errors, or exit at one.
    return word(at) == "Plugin" || (word(at) == "General" && word(at + 1) == ".") ||
           (idle_commands.contains(word(at)) && !after_variable.contains(word(at + 1)));
  }

  /// Returns the last token that it has dealt with.
  std::size_t edit_command(std::size_t at, const CopyOf& copy_of) {
    if (program_calls.contains(word(at)) && word(at + 1) != "=") {
      throw InputError(
          fmt::format("{}:{}: {} runs another program, which a geometry file may not do; remove it",
                      file_.string(), std::ranges::count(text_up_to(at + 1), '\n') + 1, word(at)));
    }
    if (is_idle(at)) {
      needed_ = true;
      return replace(at, semicolon(at) + 1, "");
    }
    if (word(at) == "Exit" && !after_variable.contains(word(at + 1))) {
      needed_ = true;
      return replace(at, semicolon(at), "wallflux_exit = 1; Abort");
    }
    if (!file_commands.contains(word(at)) || word(at + 1) == "=") {
      return at;
    }
    const std::size_t end = semicolon(at);
    const std::string name = joined(at + 1, end);
    if (end == at + 2 && name.size() > 2 && is_quote(name[0])) {
      const fs::path other = folder_ / name.substr(1, name.size() - 2);
      const bool script = word(at) == "Include" || lower(other.extension().string()) == ".geo";
      if (const auto copy = script ? copy_of(other) : std::nullopt) {
        needed_ = true;
        may_have_exited_ = true;
        return replace(at + 1, end, in_quotes(*copy));
      }
    }
    return replace(at + 1, end, from_folder(name));
  }

  fs::path file_;
  fs::path folder_;  ///< With a closing slash.
  std::vector<Token> tokens_;
  bool needed_ = false;
  bool may_have_exited_ = false;
};

}  // namespace

std::optional<std::string> edit_script(const fs::path& file, const std::string& text,
                                       const CopyOf& copy_of) {
  if (text.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}:1: this is not plain text; save the script as ASCII or UTF-8",
                                 file.string()));
  }
  return Editor(file, text).edit(copy_of);
}

}  // namespace wallflux::mesh
