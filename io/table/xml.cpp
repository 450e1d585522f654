#include "io/table/xml.hpp"

#include <expat.h>
#include <fmt/core.h>

#include <exception>
#include <memory>

#include "core/error.hpp"
#include "io/text/limits.hpp"

namespace wallflux::io {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

struct Walk {
  XML_Parser parser;
  const std::string& source;
  const std::function<void(const XmlTag&)>& open;
  const std::function<void(std::string_view, std::string_view)>& close;
  std::string text;
  std::size_t depth = 0;
  std::exception_ptr failure;

  [[noreturn]] void refuse(std::string_view fault) const {
    throw InputError(fmt::format("{}: is damaged ({}); save it again", source, fault));
  }
};

/// An exception must not pass through Expat, which is C.
template <class Step>
void guarded(void* data, Step step) {
  Walk& walk = *static_cast<Walk*>(data);
  try {
    if (!walk.failure) {
      step(walk);
    }
  } catch (...) {
    walk.failure = std::current_exception();
    XML_StopParser(walk.parser, XML_FALSE);
  }
}

void on_start(void* data, const char* name, const char** attributes) {
  guarded(data, [&](Walk& walk) {
    if (++walk.depth > limits::nesting) {
      walk.refuse(fmt::format("XML nested beyond the limit of {} levels", limits::nesting));
    }
    walk.text.clear();
    walk.open({local_name(name), attributes});
  });
}

void on_end(void* data, const char* name) {
  guarded(data, [&](Walk& walk) {
    --walk.depth;
    if (walk.close) {
      walk.close(local_name(name), walk.text);
    }
    walk.text.clear();
  });
}

void on_text(void* data, const char* text, int length) {
  guarded(data, [&](Walk& walk) { walk.text.append(text, static_cast<std::size_t>(length)); });
}

/// No workbook has one, and its entities could expand without bound.
void on_doctype(void* data, const char* /*name*/, const char* /*system*/, const char* /*public_id*/,
                int /*subset*/) {
  guarded(data, [](const Walk& walk) { walk.refuse("its XML declares a document type"); });
}

}  // namespace

std::string_view XmlTag::attribute(std::string_view key) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (local_name(pair[0]) == key) {
      return pair[1];
    }
  }
  return {};
}

void walk_xml(std::string_view document, const std::string& source,
              const std::function<void(const XmlTag&)>& open,
              const std::function<void(std::string_view, std::string_view)>& close) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  if (!parser) {
    throw std::bad_alloc();
  }
  Walk walk{parser.get(), source, open, close};
  XML_SetUserData(parser.get(), &walk);
  XML_SetElementHandler(parser.get(), on_start, on_end);
  XML_SetCharacterDataHandler(parser.get(), on_text);
  XML_SetStartDoctypeDeclHandler(parser.get(), on_doctype);
  while (!document.empty()) {
    const std::string_view piece = document.substr(0, 64 * limits::mebibyte);
    document.remove_prefix(piece.size());
    const XML_Status status = XML_Parse(parser.get(), piece.data(), static_cast<int>(piece.size()),
                                        static_cast<int>(document.empty()));
    if (walk.failure) {
      std::rethrow_exception(walk.failure);
    }
    if (status != XML_STATUS_OK) {
      walk.refuse(fmt::format("XML: {}", XML_ErrorString(XML_GetErrorCode(parser.get()))));
    }
  }
}

}  // namespace wallflux::io
