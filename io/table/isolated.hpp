#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

namespace wallflux::io {

/// Runs `work` in a child process that may take `memory` more bytes and `seconds` of processor
/// time, and returns what it returned. Nothing if it threw, crashed or ran out of either.
std::optional<std::string> run_isolated(const std::function<std::string()>& work,
                                        std::size_t memory, std::size_t seconds);

}  // namespace wallflux::io
