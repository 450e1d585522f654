#pragma once

#include <string>

#include "io/result.hpp"

namespace wallflux::io {

/// A page that needs no other file and no network. `summary` is the whole of summary.json.
std::string to_html(const Result& result, const Summary& summary);

}  // namespace wallflux::io
