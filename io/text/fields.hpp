#pragma once

#include <string_view>
#include <vector>

namespace wallflux::io {

/// Replaces `fields` by those of `line`, trimmed and without their enclosing double quotes. A
/// separator inside quotes does not split. The separator ' ' stands for any run of blanks.
/// Returns false if a quote is left open.
bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields);

/// The separator (tab, ';', '|', ',' or ' ') that best parts the numbers in these rows of data.
char guess_separator(const std::vector<std::string_view>& rows);

}  // namespace wallflux::io
