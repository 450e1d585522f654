#include "io/table/cell_data.hpp"

#include <algorithm>
#include <set>

#include "core/constants.hpp"
#include "io/table/quantity.hpp"

namespace wallflux::io {
namespace {

void append_centres(std::vector<double>& coordinate, const CellVertices& cells) {
  std::vector<std::size_t> distinct;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    // A triangle may be stored as a quadrilateral that repeats a vertex.
    distinct.assign(cells.vertices.data() + cells.starts[cell],
                    cells.vertices.data() + cells.starts[cell + 1]);
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    double sum = 0;
    for (const std::size_t vertex : distinct) {
      sum += coordinate[vertex];
    }
    coordinate.push_back(distinct.empty() ? missing : sum / static_cast<double>(distinct.size()));
  }
}

}  // namespace

Zone stack_mesh_data(std::vector<Column> on_vertices, std::vector<Column> on_cells,
                     const CellVertices& cells) {
  Zone zone;
  if (on_cells.empty()) {
    zone.columns = std::move(on_vertices);
    return zone;
  }
  std::set<std::string> cell_fields;
  for (const Column& column : on_cells) {
    cell_fields.insert(column.heading.text);
  }
  const auto is_coordinate = [](const Column& column) { return is_axis_name(column.heading.name); };
  std::erase_if(on_vertices, [&](const Column& column) {
    return !is_coordinate(column) && cell_fields.contains(column.heading.text);
  });
  const bool cells_only = std::all_of(on_vertices.begin(), on_vertices.end(), is_coordinate);
  const std::size_t vertex_rows = cells_only ? 0 : on_vertices[0].values.size();
  for (Column& column : on_vertices) {
    std::vector<double>& values = column.values;
    if (is_coordinate(column)) {
      const auto unused = static_cast<long>(values.size() - vertex_rows);
      append_centres(values, cells);
      values.erase(values.begin(), values.begin() + unused);
    } else {
      values.resize(vertex_rows + cells.size(), missing);
      column.foreign_rows = cells.size();
    }
    zone.columns.push_back(std::move(column));
  }
  for (Column& column : on_cells) {
    column.values.insert(column.values.begin(), vertex_rows, missing);
    column.foreign_rows = vertex_rows;
    zone.columns.push_back(std::move(column));
  }
  zone.details.emplace_back(cells_only ? "cell centres" : "vertices, then cell centres");
  return zone;
}

}  // namespace wallflux::io
