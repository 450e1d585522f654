#pragma once

#include <string>
#include <vector>

#include "core/timing.hpp"
#include "core/vec3.hpp"
#include "report/summary.hpp"

/// What a study hands over to be written. Values are in SI, NaN where there is none, and units
/// are plain ASCII such as "W/m2K".
namespace wallflux::report {

/// A column of a table, or an array on a grid or an image.
struct Field {
  std::string name;
  std::string unit;
  std::vector<double> values;
  int components = 1;             ///< 3 for a vector, interleaved.
  std::vector<std::string> text;  ///< In a table, in place of `values`.
};

/// Written as NAME.csv, unless it has no name.
struct Sheet {
  std::string name;
  std::vector<Field> columns;
  std::string title;  ///< If it has one, the report shows the table too.
  std::string caption;
  std::vector<std::string> links;  ///< Relative paths that the report's first column leads to.
};

/// The values are VTK's cell types, and points are in VTK's order.
enum class Cell : unsigned char {
  vertex = 1,
  line = 3,
  triangle = 5,
  quadrilateral = 9,
  tetrahedron = 10,
  hexahedron = 12,
  line3 = 21,
  triangle6 = 22,
  tetrahedron10 = 24,
  quadrilateral9 = 28,
  hexahedron27 = 29,
  prism18 = 32,
};

/// Written as NAME.vtu, or with `steps` as a series in time.
struct Grid {
  std::string name;
  std::vector<Vec3> points;
  std::vector<Cell> cells;
  std::vector<int> connectivity;  ///< The points of each cell in turn.
  std::vector<Field> point_fields;
  std::vector<Field> cell_fields;
  struct Step {
    double time = 0;
    std::vector<Field> point_fields;
  };
  std::vector<Step> steps;
  /// The point field that colours this grid in the report's view of the part; empty leaves it out.
  std::string shown_field;
};

/// Written as NAME.vti and one FIELD.npy per field, in single precision. Fields run row by row,
/// from the top.
struct Image {
  std::string name;
  int rows = 0;
  int columns = 0;
  double pixel_size = 0;  ///< m; 0 if unknown.
  std::vector<Field> fields;
};

struct Axis {
  std::string name;
  std::string unit;
  bool logarithmic = false;
};

struct Curve {
  enum class Style { line, dashed, markers, bars };
  std::string name;
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> low;  ///< With `high`, a 95% band; may be empty.
  std::vector<double> high;
  Style style = Style::line;
  std::vector<std::string> labels;  ///< For bars, in place of `x`.
};

/// The report shows figures in this order of parts.
enum class Part { answer, fit, method };

struct Plot {
  Part part = Part::answer;
  std::string title;
  std::string caption;
  Axis x;
  Axis y;
  std::vector<Curve> curves;
  bool equal_axes = false;  ///< Both axes are lengths.
};

/// A colour map. On a grid, `values` has one row of x.size() per y; if `scattered`, x, y and
/// values have one entry per point. The report thins maps that are too large to draw.
struct Map {
  Part part = Part::answer;
  std::string title;
  std::string caption;
  Axis x_axis;
  Axis y_axis;
  Axis value_axis;
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> values;
  bool scattered = false;
  bool diverging = false;   ///< Centred on zero, for residuals.
  bool equal_axes = false;  ///< Both axes are lengths or pixels.
  bool y_downwards = false;
};

/// A file that is written as it stands.
struct Document {
  std::string name;
  std::string content;
};

struct Result {
  std::string title;
  /// The answer and the fit in a few lines: printed on standard output, and leading the report.
  std::vector<std::string> headline;
  /// Reasons not to trust the answer.
  std::vector<std::string> warnings;
  /// Of a check only: why the case cannot run. Its other findings are still shown and written.
  std::string refusal;
  Summary summary;
  Timing timing;
  std::vector<Sheet> sheets;
  std::vector<Grid> grids;
  std::vector<Image> images;
  std::vector<Plot> plots;
  std::vector<Map> maps;
  std::vector<Document> documents;
  /// What made it: run, check, campaign or correlation. One kind never replaces another's files.
  std::string command = "run";
};

}  // namespace wallflux::report
