#pragma once

#include <cstddef>
#include <vector>

#include "io/table/raw.hpp"

namespace wallflux::io {

/// The vertices of each cell of a mesh: those of cell i are vertices[starts[i]] to
/// vertices[starts[i + 1] - 1], numbered from 0.
struct CellVertices {
  std::vector<std::size_t> starts = {0};
  std::vector<std::size_t> vertices;

  void end_cell() { starts.push_back(vertices.size()); }
  std::size_t size() const { return starts.size() - 1; }
};

/// One table of a mesh's data: a row for each vertex, if any field is on the vertices, and then a
/// row for the centre of each cell, the mean of its vertices. The coordinates are among
/// `on_vertices`. Of a field on both, the cells' is kept, for solvers derive the other from it.
Zone stack_mesh_data(std::vector<Column> on_vertices, std::vector<Column> on_cells,
                     const CellVertices& cells);

}  // namespace wallflux::io
