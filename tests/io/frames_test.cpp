#include "io/frames/frames.hpp"

#include <fmt/core.h>
#include <png.h>
#include <tiffio.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "core/error.hpp"
#include "core/random.hpp"
#include "core/words.hpp"
#include "tests/support/npy.hpp"
#include "tests/support/paths.hpp"

using namespace wallflux;
using Catch::Contains;
using io::Content;
using test::npy;
using Values = std::vector<double>;

namespace {

/// Every value of every frame, with -1 for a missing one.
Values all_values(const io::Frames& frames) {
  Values values;
  for (int frame = 0; frame < frames.count(); ++frame) {
    for (const double value : frames.image(frame)) {
      values.push_back(std::isnan(value) ? -1 : value);
    }
  }
  return values;
}

struct Folder : test::Scratch {
  Folder() { std::filesystem::create_directory(*this / "run"); }

  io::CaseFile case_file(const std::string& keys) const {
    return io::CaseFile(write("case.toml", "format = 1\n[camera]\n" + keys));
  }
  Values read(const std::string& name, const std::string& keys = "",
              Content content = Content::temperature) const {
    const auto file = case_file("frames = '" + name + "'\n" + keys);
    return all_values(io::Frames(file.root().section("camera"), "frames", content));
  }
  Values parse(const std::string& bytes, const std::string& keys = "",
               Content content = Content::temperature) const {
    write("frame.dat", bytes);
    return read("frame.dat", keys, content);
  }
};

auto near(const Values& expected) { return Catch::Matchers::Approx(expected).epsilon(3e-7); }

struct TiffStyle {
  bool tiled = false;
  int channels = 1;
  const char* mode = "w";
};

/// Compressed 16-bit pages, with channels in planes, whose value is
/// 1000 page + 500 channel + the pixel's index.
void write_tiff(const std::filesystem::path& file, const std::vector<int>& page_rows, int columns,
                TiffStyle style = {}) {
  TIFF* tiff = TIFFOpen(file.c_str(), style.mode);
  for (int page = 0; page < std::ssize(page_rows); ++page) {
    const int rows = page_rows[page];
    const int height = style.tiled ? 16 : 2;
    const int width = style.tiled ? 16 : columns;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, columns);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, rows);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 16);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, style.channels);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_SEPARATE);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 style.channels == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_LZW);
    TIFFSetField(tiff, style.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, height);
    if (style.tiled) {
      TIFFSetField(tiff, TIFFTAG_TILEWIDTH, width);
    }
    int block = 0;
    for (int channel = 0; channel < style.channels; ++channel) {
      for (int top = 0; top < rows; top += height) {
        for (int left = 0; left < columns; left += width) {
          std::vector<std::uint16_t> values(width * (style.tiled ? 16 : std::min(2, rows - top)));
          for (int i = 0; i < std::ssize(values); ++i) {
            values[i] =
                1000 * page + 500 * channel + (top + i / width) * columns + left + i % width;
          }
          (style.tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(tiff, block++, values.data(),
                                                                       2 * std::ssize(values));
        }
      }
    }
    TIFFWriteDirectory(tiff);
  }
  TIFFClose(tiff);
}

/// One row of two pixels.
template <class Value>
void write_png(const std::filesystem::path& file, unsigned format, std::vector<Value> values) {
  png_image image{nullptr, PNG_IMAGE_VERSION, 2, 1, format};
  REQUIRE(png_image_write_to_file(&image, file.c_str(), 0, values.data(), 0, nullptr) != 0);
}

}  // namespace

TEST_CASE("NumPy stacks are read in every type and order") {
  const Folder folder;
  const Values expected{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  CHECK(folder.parse(npy("<f8", "(2, 2, 3)", expected)) == expected);
  CHECK(folder.parse(npy<float>("<f4", "(2, 2, 3)", {1, 7, 4, 10, 2, 8, 5, 11, 3, 9, 6, 12},
                                true)) == expected);
  CHECK(folder.parse(npy<std::uint16_t>(">u2", "(1, 2)", {0x0100, 0x0001}), "scale = 1") ==
        Values{1, 256});
  CHECK(folder.parse(npy<std::uint16_t>("<f2", "(1, 2)", {0x5CB1, 0x7E00})) == Values{300.25, -1});
  CHECK(folder.parse(npy<char>("|b1", "(1, 2)", {1, 0}), "", Content::mask) == Values{1, 0});
  CHECK(folder.parse(npy<std::uint8_t>("|u1", "(1, 1, 2, 3)", {1, 2, 3, 4, 255, 6}), "",
                     Content::brightness) == Values{2, 255});

  const io::Frames frames(folder.write("a.npy", npy("<f8", "(2, 2, 3)", expected)));
  std::vector<float> part(4);
  frames.read(1, {0, 1, 2, 2}, part.data());
  CHECK(part == std::vector<float>{8, 9, 11, 12});
}

TEST_CASE("Faulty NumPy stacks are refused") {
  const Folder folder;
  const Values five(5, 300);
  CHECK_THROWS_WITH(folder.parse(npy("<f8", "(3, 1, 2)", five)), Contains("cut short in frame 2"));
  CHECK_THROWS_WITH(folder.parse(npy("<f8", "(2, 2)", five)), Contains("more bytes"));
  CHECK_THROWS_WITH(folder.parse(npy("<c8", "(5, 1)", five)), Contains("'<c8'"));
  CHECK_THROWS_WITH(folder.parse(npy("<f8", "(5,)", five)), Contains("(frame, row, column)"));
  CHECK_THROWS_WITH(folder.parse(npy("<f8", "(2000000, 1, 1)", five)), Contains("limit"));
  CHECK_THROWS_WITH(folder.parse(npy("<f8", "(4294967296, 4294967296)", five)), Contains("limit"));
}

TEST_CASE("Counts need a scale, and saturated counts are missing") {
  const Folder folder;
  const std::string counts = npy<std::uint16_t>("<u2", "(1, 2)", {3000, 65535});
  CHECK_THROWS_WITH(folder.parse(counts), Contains("scale"));
  CHECK_THAT(folder.parse(counts, "scale = 0.01\noffset = -10\ntemperature_unit = 'C'"),
             near({293.15, -1}));
  CHECK_THROWS_WITH(folder.parse("Units = Counts\n\n9000,9001\n"), Contains("Counts"));
}

TEST_CASE("TIFF pages are read in strips, tiles and planes") {
  const Folder folder;
  const auto style =
      GENERATE(TiffStyle{}, TiffStyle{true}, TiffStyle{false, 3, "wb"}, TiffStyle{true, 3, "w8"});
  write_tiff(folder / "a.tif", {17, 17, 17}, 21, style);
  Values expected;
  for (int i = 0; i < 3 * 17 * 21; ++i) {
    const int page = i / (17 * 21);
    expected.push_back(1000 * page + (style.channels == 3 ? 500 : 0) + i % (17 * 21));
  }
  CHECK(folder.read("a.tif", "", Content::brightness) == expected);
}

TEST_CASE("A mismatched or short TIFF page is refused by name") {
  const Folder folder;
  write_tiff(folder / "a.tif", {4, 4, 3}, 5);
  CHECK_THROWS_WITH(folder.read("a.tif"), Contains("a.tif, frame 2: has 3 rows"));
  write_tiff(folder / "a.tif", {4, 4, 4}, 5);
  const std::string bytes = test::read_file(folder / "a.tif");
  CHECK_THROWS_WITH(folder.parse(bytes.substr(0, bytes.size() - 60)), Contains("frame 2"));
}

TEST_CASE("PNG frames keep their stored values") {
  const Folder folder;
  write_png<std::uint16_t>(folder / "run/9.png", PNG_FORMAT_LINEAR_Y, {30000, 30001});
  write_png<std::uint16_t>(folder / "run/10.png", PNG_FORMAT_LINEAR_Y, {31000, 258});
  CHECK_THAT(folder.read("run", "scale = 0.01"), near({300, 300.01, 310, 2.58}));

  write_png<std::uint8_t>(folder / "c.png", PNG_FORMAT_RGBA, {200, 20, 30, 255, 9, 9, 9, 0});
  CHECK(folder.read("c.png", "", Content::brightness) == Values{20, -1});
  CHECK(folder.read("c.png", "", Content::mask) == Values{200, 0});
  CHECK_THROWS_WITH(folder.read("c.png", "scale = 1"), Contains("false-colour"));
}

TEST_CASE("Camera exports are recognised, with their units") {
  const Folder folder;
  const Values kelvin{293.65, 294.15, 295.4, 296.15, 297.15, 298.15};
  const std::string text = GENERATE(
      "Filename = a.seq\r\nUnits = Temperature (C)\r\nTime = 12:10:11:12.5\r\nFrameNumber = 3\r\n"
      "\r\n2.05e+01,21,22.25\r\n23,24,25\r\n",
      "[Settings]\nVersion=3\nImageWidth=3\nImageHeight=2\nTempUnit=\xB0"
      "C\n\n[Data]\n20,500\t21,000\t22,250\t\n23,000\t24,000\t25,000\t\n",
      "[Settings]\nImageWidth=3\nTempUnit=C\n[Data]\n20,5;21;22,25;\n23;24;25;\n",
      "File:,a.seq\nUnits:,Temperature (C)\n\nFrame 1,20.5,21,22.25\nFrame 2,23,24,25\n",
      "Units = C\nFrame 1,20.5\n,21\n,22.25\n\nFrame 2,23\n,24\n,25\n",
      "Units = C\nFrame 1;20,5\nFrame 1;21\nFrame 1;22,25\nFrame 2;23\nFrame 2;24\nFrame 2;25",
      "Units = C\nFrame 0\n20.5 21 22.25\nFrame 1\n23 24 25\n",
      "Units = Temperature (F),,\n,,\n68.9,69.8,72.05\n73.4,75.2,77\n",
      ",0,1,2\n0,293.65,294.15,295.4\n1,296.15,297.15,298.15\n2,1,1,1\n");
  INFO(text);
  Values values = folder.parse(text);
  CHECK(values.size() == (text[0] == ',' ? 9 : 6));
  values.resize(6);
  CHECK_THAT(values, near(kelvin));
}

TEST_CASE("Missing pixels keep their places") {
  const Folder folder;
  CHECK(folder.parse(",,\n1.5,,NaN\n,,\nnull,-9.9E+37,2\n", "", Content::quantity) ==
        Values{-1, -1, -1, 1.5, -1, -1, -1, -1, -1, -1, -1, 2});
  const auto file = folder.case_file("frames = 'frame.dat'");
  const io::Frames frames(file.root().section("camera"), "frames", Content::quantity);
  CHECK_THAT(file.warnings().at(0), Contains("line 3 holds only separators"));
  CHECK(folder.parse("5,6,\n7,8,9\n") == Values{5, 6, -1, 7, 8, 9});
  CHECK(folder.parse("300 -9999 0\n") == Values{300, -1, -1});
}

TEST_CASE("Faulty text frames are refused with their line") {
  const Folder folder;
  CHECK_THROWS_WITH(folder.parse("5,6,7\n5,6,7\n5,6\n"), Contains("frame.dat:3: the row has 2"));
  CHECK_THROWS_WITH(folder.parse("5,6x,7\n5,6,7\n"), Contains("frame.dat:1: \"6x\""));
  CHECK_THROWS_WITH(folder.parse("Frame 1,5,6\n,7,8\nFrame 2,5,6\n"),
                    Contains("frame.dat:3: Frame 2: has 1 rows"));
  CHECK_THROWS_WITH(folder.parse("ImageHeight=3\n[Data]\n5;6\n7;8\n"), Contains("header says 3"));
  CHECK_THROWS_WITH(folder.parse("1,234\t2,345\n", "", Content::quantity), Contains("decimal"));
  CHECK(folder.parse("1,234\t2,345\n", "decimal = 'point'") == Values{1234, 2345});
  CHECK_THROWS_WITH(folder.parse(""), Contains("no rows of numbers"));
}

TEST_CASE("A matrix survives any way of saving it") {
  const Folder folder;
  Random random(6);
  for (int trial = 0; trial < 300; ++trial) {
    const std::string separator = std::array{",", ";", "\t", "  ", ", "}[random.index(5)];
    const std::string line_end = std::array{"\n", "\r\n", "\r"}[random.index(3)];
    const bool comma = separator[0] != ',' && random.index(2) == 1;
    const bool quoted = random.index(4) == 0;
    const bool closed = random.index(3) == 0;
    const int decimals = 1 + random.index(4);
    const int columns = 2 + random.index(6);
    std::string text = random.index(2) == 1 ? "Test 4, plate B" + line_end + line_end : "";
    Values expected;
    for (int row = 1 + random.index(7); row > 0; --row) {
      for (int column = 0; column < columns; ++column) {
        const std::string number = fmt::format("{:.{}f}", random.uniform(250, 600), decimals);
        expected.push_back(std::stod(number));
        const std::string field = replace_all(number, ".", comma ? "," : ".");
        text += (quoted ? '"' + field + '"' : field);
        text += column + 1 < columns || closed ? separator : "";
      }
      text += line_end;
    }
    INFO(text);
    std::string wide = "\xFF\xFE";
    for (const char c : text) {
      wide += {c, '\0'};
    }
    REQUIRE_THAT(folder.parse(std::array{text, "\xEF\xBB\xBF" + text, wide}[random.index(3)]),
                 near(expected));
  }
}

TEST_CASE("A long multi-frame file is read a frame at a time") {
  const Folder folder;
  std::string text;
  for (int frame = 0; frame < 20; ++frame) {
    text +=
        fmt::format("Frame {},{},6{}\r\n,7,8\r\n", frame, 300 + frame, std::string(900000, ' '));
  }
  const io::Frames frames(folder.write("long.csv", text));
  CHECK(frames.count() == 20);
  CHECK(frames.image(19) == Values{319, 6, 7, 8});
}

TEST_CASE("A folder is read in natural order, and must be one whole series") {
  const Folder folder;
  for (const int frame : {8, 9, 10, 11}) {
    folder.write(fmt::format("run/run1_{}.csv", frame), fmt::format("{},300\n", frame));
  }
  folder.write("run/.hidden.csv", "");
  folder.write("run/notes.txt", "Warm day");
  const Values expected{8, 300, 9, 300, 10, 300, 11, 300};
  CHECK(folder.read("run") == expected);

  SECTION("mismatched") {
    folder.write("run/run1_12.csv", "300,300,300\n");
    CHECK_THROWS_WITH(folder.read("run"), Contains("run1_12.csv: has 1 rows by 3 columns"));
    folder.write("run/run1_12.csv", "Units = C\n30,30\n");
    CHECK_THROWS_WITH(folder.read("run"), Contains("run1_12.csv: is FLIR"));
  }
  SECTION("a lost frame") {
    folder.write("run/run1_13.csv", "13,300\n");
    CHECK_THROWS_WITH(folder.read("run"), Contains("run1_13.csv follows run1_11.csv"));
    CHECK(folder.read("run", "frame_times = [0, 1, 2, 3, 5]").size() == 10);
  }
  SECTION("two runs") {
    folder.write("run/run2_8.csv", "1,1\n");
    folder.write("run/run2_9.csv", "1,1\n");
    CHECK_THROWS_WITH(folder.read("run"), Contains("pattern"));
    CHECK(folder.read("run", "pattern = 'run1_*'") == expected);
  }
  SECTION("decimal names") {
    for (const char* name : {"run/t0.25.csv", "run/t0.5.csv"}) {
      folder.write(name, "1,1\n");
    }
    CHECK_THROWS_WITH(folder.read("run", "pattern = 't*'"), Contains("comes first"));
  }
}

TEST_CASE("Frame times come from a rate, a list or a table") {
  const Folder folder;
  const auto times = [&](const std::string& keys) {
    return io::read_frame_times(folder.case_file(keys).root().section("camera"), 3);
  };
  CHECK(times("frame_rate = 4\nfirst_frame_time = -0.25") == Values{-0.25, 0, 0.25});
  CHECK(times("frame_times = [7, 8, 10]\nfirst_frame_time = 0") == Values{0, 1, 3});
  folder.write("times.csv", "frame,t [ms]\n0,0\n1,500\n2,1250\n");
  CHECK_THAT(times("frame_times = 'times.csv'"), near({0, 0.5, 1.25}));
  CHECK_THROWS_WITH(times("frame_times = [0, 1]"), Contains("2 times for 3 frames"));
  CHECK_THROWS_WITH(times("frame_times = [0, 1, 1]"), Contains("frame 2"));
}

TEST_CASE("A damaged image is read or refused, and nothing worse") {
  const Folder folder;
  write_tiff(folder / "a.tif", {4, 4}, 5);
  write_png<std::uint8_t>(folder / "a.png", PNG_FORMAT_GRAY, {1, 2});
  folder.write("a.npy", npy("<f8", "(2, 1, 2)", Values(4, 300)));
  folder.write("a.csv", "Units = C\nFrame 1,5,6\n,7,8\nFrame 2,5,6\n,7,8\n");
  Random random(8);
  int refused = 0;
  for (const char* name : {"a.tif", "a.png", "a.npy", "a.csv"}) {
    const std::string whole = test::read_file(folder / name);
    for (int trial = 0; trial < 100; ++trial) {
      std::string bytes = whole;
      bytes[random.index(static_cast<int>(bytes.size()))] = static_cast<char>(random.index(128));
      bytes.resize(trial % 4 == 0 ? random.index(static_cast<int>(bytes.size())) : bytes.size());
      try {
        const io::Frames frames(folder.write("damaged", bytes), Content::brightness);
        frames.image(frames.count() - 1);
      } catch (const InputError& error) {
        CHECK_THAT(error.what(), Contains("damaged"));
        ++refused;
      }
    }
  }
  CHECK(refused > 100);
}
