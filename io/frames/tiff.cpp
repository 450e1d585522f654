#include <fmt/core.h>
#include <tiffio.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "core/error.hpp"
#include "io/frames/pixel_format.hpp"

namespace wallflux::io {
namespace {

/// An open TIFF at one of its pages. A handle serves one thread, so each read opens its own.
class TiffHandle {
 public:
  explicit TiffHandle(const std::string& file) : name_(file) {
    TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetMaxSingleMemAlloc(options, 16 * limits::frame_pixels);
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_error, &error_);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_error, nullptr);
    tiff_.reset(TIFFOpenExt(file.c_str(), "rm", options));
    TIFFOpenOptionsFree(options);
    require(tiff_ != nullptr);
  }

  TIFF* get() const { return tiff_.get(); }
  const std::string& name() const { return name_; }
  void rename(std::string name) { name_ = std::move(name); }

  template <class Value>
  Value tag(std::uint32_t number, Value fallback = {}) const {
    TIFFGetFieldDefaulted(get(), number, &fallback);
    return fallback;
  }
  std::size_t rows() const { return tag<std::uint32_t>(TIFFTAG_IMAGELENGTH); }
  std::size_t columns() const { return tag<std::uint32_t>(TIFFTAG_IMAGEWIDTH); }

  void require(bool succeeded) const {
    if (!succeeded) {
      throw InputError(fmt::format("{}: the TIFF is cut short or damaged ({}); export it again",
                                   name_, error_.empty() ? "its sizes disagree" : error_));
    }
  }

 private:
  static int keep_error(TIFF* /*tiff*/, void* error, const char* /*module*/, const char* format,
                        va_list arguments) {
    if (error != nullptr) {
      std::array<char, 256> text{};
      std::vsnprintf(text.data(), text.size(), format, arguments);
      *static_cast<std::string*>(error) = text.data();
    }
    return 1;
  }

  std::string name_;
  std::string error_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

/// Palettes, bilevel images and YCbCr are left to libtiff, which turns them into 8-bit RGBA.
bool needs_rendering(const TiffHandle& page) {
  return page.tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE) < 8 ||
         page.tag<std::uint16_t>(TIFFTAG_PHOTOMETRIC) > PHOTOMETRIC_RGB;
}

PixelFormat pixel_format(const TiffHandle& page) {
  if (page.tag<std::uint16_t>(TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT) {
    throw InputError(page.name() +
                     ": is tagged as turned or mirrored; save it with its first row at the top");
  }
  if (needs_rendering(page)) {
    return {'u', 1, false, 4};
  }
  const int bits = page.tag<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
  const int kind = page.tag<std::uint16_t>(TIFFTAG_SAMPLEFORMAT);
  const PixelFormat format{
      kind == SAMPLEFORMAT_IEEEFP ? 'f' : (kind == SAMPLEFORMAT_INT ? 'i' : 'u'), bits / 8, false,
      page.tag<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)};
  if (bits % 8 != 0 || kind > SAMPLEFORMAT_VOID || !format.is_supported()) {
    throw InputError(fmt::format(
        "{}: has {} channels of {} bits; export it with one channel of 8, 16 or 32 bits",
        page.name(), format.channels, bits));
  }
  return format;
}

std::vector<char> render(const TiffHandle& page) {
  std::vector<std::uint32_t> packed(page.rows() * page.columns());
  page.require(TIFFReadRGBAImageOriented(page.get(), page.columns(), page.rows(), packed.data(),
                                         ORIENTATION_TOPLEFT, 1) != 0);
  std::vector<char> stored(4 * packed.size());
  for (std::size_t i = 0; i < stored.size(); ++i) {
    stored[i] = static_cast<char>(packed[i / 4] >> (8 * (i % 4)));
  }
  return stored;
}

/// A strip is a tile of full width. Channels may lie in planes of their own.
std::vector<char> decode(const TiffHandle& page, const PixelFormat& format) {
  TIFF* tiff = page.get();
  const std::size_t rows = page.rows();
  const std::size_t columns = page.columns();
  const bool tiled = TIFFIsTiled(tiff) != 0;
  const std::size_t width = tiled ? page.tag<std::uint32_t>(TIFFTAG_TILEWIDTH) : columns;
  const std::size_t height =
      tiled ? page.tag<std::uint32_t>(TIFFTAG_TILELENGTH)
            : std::min<std::size_t>(page.tag<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), rows);
  page.require(width > 0 && height > 0 && height <= limits::frame_pixels / width);
  const bool in_planes = page.tag<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
  const int planes = in_planes ? format.channels : 1;
  const std::size_t bytes = format.pixel_bytes() / planes;

  std::vector<char> stored(rows * columns * format.pixel_bytes());
  std::vector<char> block(width * height * bytes);
  const auto copy_block = [&](int plane, std::size_t top, std::size_t left) {
    const std::size_t used_rows = std::min(height, rows - top);
    const std::size_t used_columns = std::min(width, columns - left);
    const auto wanted = static_cast<tmsize_t>((tiled ? height : used_rows) * width * bytes);
    page.require(wanted ==
                 (tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane),
                                              block.data(), wanted)
                        : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane),
                                               block.data(), wanted)));
    const std::size_t run = planes == 1 ? used_columns : 1;
    for (std::size_t row = 0; row < used_rows; ++row) {
      for (std::size_t column = 0; column < used_columns; column += run) {
        const std::size_t pixel = (top + row) * columns + left + column;
        std::memcpy(&stored[(pixel * planes + plane) * bytes],
                    &block[(row * width + column) * bytes], run * bytes);
      }
    }
  };
  for (int plane = 0; plane < planes; ++plane) {
    for (std::size_t top = 0; top < rows; top += height) {
      for (std::size_t left = 0; left < columns; left += width) {
        copy_block(plane, top, left);
      }
    }
  }
  return stored;
}

/// ImageJ states the number of frames, and beyond 4 GB lists only the first as a page.
std::size_t stated_frames(const TiffHandle& page) {
  const char* description = "";
  TIFFGetField(page.get(), TIFFTAG_IMAGEDESCRIPTION, &description);
  const char* entry = std::strstr(description, "\nimages=");
  return entry == nullptr ? 0 : std::strtoul(std::strchr(entry, '=') + 1, nullptr, 10);
}

class TiffStack : public FrameSource {
 public:
  TiffStack(const std::filesystem::path& file, Content content)
      : name_(file.string()), content_(content) {
    TiffHandle page(name_);
    const std::size_t stated = stated_frames(page);
    while (true) {
      if ((page.tag<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) == 0) {
        add(page);
      }
      if (TIFFLastDirectory(page.get()) != 0) {
        break;
      }
      page.rename(frame_name(pages_.size()));
      page.require(TIFFReadDirectory(page.get()) != 0);
    }
    set_size(layout, pages_.size(), layout.rows, layout.columns, name_);
    if (stated > pages_.size()) {
      throw InputError(fmt::format(
          "{}: says that it has {} frames but lists {}; save it as an image sequence or BigTIFF",
          name_, stated, pages_.size()));
    }
  }

  void read(int frame, const Region& region, float* values) const override {
    TiffHandle page(name_);
    page.rename(layout.count > 1 ? frame_name(frame) : name_);
    page.require(TIFFSetSubDirectory(page.get(), pages_[frame]) != 0);
    require_alike(page);
    const std::vector<char> stored = needs_rendering(page) ? render(page) : decode(page, format_);
    std::vector<float> image(page.rows() * page.columns());
    convert_pixels(format_, stored.data(), image.size(), content_, page.name(), image.data());
    crop(image, layout.columns, region, values);
  }

 private:
  std::string frame_name(std::size_t frame) const {
    return fmt::format("{}, frame {}", name_, frame);
  }

  void require_alike(const TiffHandle& page) const {
    require_size(layout, page.rows(), page.columns(), page.name());
    if (pixel_format(page) != format_) {
      throw InputError(fmt::format("{}: is not a {} like the first frame; export it again",
                                   page.name(), layout.format));
    }
  }

  void add(const TiffHandle& page) {
    if (pages_.empty()) {
      format_ = pixel_format(page);
      describe(format_, "TIFF", layout);
    } else {
      require_alike(page);
    }
    pages_.push_back(TIFFCurrentDirOffset(page.get()));
    set_size(layout, pages_.size(), page.rows(), page.columns(), name_);
  }

  std::string name_;
  Content content_;
  PixelFormat format_;
  std::vector<std::uint64_t> pages_;  ///< The offset of each frame's directory.
};

}  // namespace

FrameSourcePointer open_tiff(const std::filesystem::path& file, const FrameOptions& options) {
  return std::make_unique<TiffStack>(file, options.content);
}

}  // namespace wallflux::io
