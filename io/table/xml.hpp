#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace wallflux::io {

/// An element's start tag. Names have lost their namespace prefix.
struct XmlTag {
  std::string_view name;
  const char** attributes = nullptr;

  /// Empty if there is none of this name.
  std::string_view attribute(std::string_view key) const;
};

/// Calls `open` at each start tag, and `close` at each end tag with the text since the tag before.
/// An empty document has no tags. Throws InputError, naming `source`, for a malformed one.
void walk_xml(std::string_view document, const std::string& source,
              const std::function<void(const XmlTag&)>& open,
              const std::function<void(std::string_view name, std::string_view text)>& close = {});

}  // namespace wallflux::io
