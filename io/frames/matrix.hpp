#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/frames/source.hpp"

/// One frame written as text: header lines, then a row of numbers for each row of pixels.
namespace wallflux::io {

struct TextMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<float> values;
  std::size_t bare_line = 0;  ///< See FrameLayout; 0 if there is none.
  bool numbered = false;      ///< Row or column numbers stood beside the values, and were left out.
};

/// `text` is decoded, and follows `lines_before` other lines in the file `source`.
TextMatrix parse_matrix(std::string_view text, const std::string& source, std::size_t lines_before,
                        const FrameOptions& options);

/// The value of a header line such as "Units = Counts"; `key` is in lower case.
std::optional<std::string> header_value(std::string_view text, std::string_view key);

/// The "Frame 12" with which a frame of a multi-frame file starts.
struct FrameLabel {
  double number = 0;
  std::size_t length = 0;
};
std::optional<FrameLabel> frame_label(std::string_view line);

}  // namespace wallflux::io
