#include "io/output/html/assets.hpp"

#include <vtkBase64Utilities.h>

// Declares the bytes of a file as the arrays NAME_begin and NAME_end.
#define WALLFLUX_EMBED(name, file)                                           \
  asm(".pushsection .rodata\n" #name "_begin:\n.incbin \"" file "\"\n" #name \
      "_end:\n"                                                              \
      ".popsection");                                                        \
  extern "C" __attribute__((visibility("hidden"))) const char name##_begin[], name##_end[]

// ccache may judge by the preprocessed text alone, so the hash of the files must appear in it.
static_assert(sizeof(ASSETS_HASH) > 1);

WALLFLUX_EMBED(wallflux_style, REPORT_FOLDER "/report.css");
WALLFLUX_EMBED(wallflux_script, REPORT_FOLDER "/report.js");
WALLFLUX_EMBED(wallflux_plotly, PLOTLY_GZIP);

namespace wallflux::io {

std::string_view report_style() { return {wallflux_style_begin, wallflux_style_end}; }

std::string_view report_script() { return {wallflux_script_begin, wallflux_script_end}; }

const std::string& packed_plotly() {
  static const std::string packed = [] {
    const std::string_view bytes(wallflux_plotly_begin, wallflux_plotly_end);
    std::string text((bytes.size() + 2) / 3 * 4, '\0');
    vtkBase64Utilities::Encode(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(),
                               reinterpret_cast<unsigned char*>(text.data()));
    return text;
  }();
  return packed;
}

}  // namespace wallflux::io
