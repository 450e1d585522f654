#include "mesh/channel/surroundings.hpp"

#include <algorithm>
#include <optional>

namespace wallflux::mesh {
namespace {

/// A curved face counts as that of an end until it has turned by 35 degrees.
constexpr double same_face_cosine = 0.82;

}  // namespace

struct Surroundings::Faces {
  std::vector<Patch> patches;
  std::vector<int> surfaces;  ///< By element.
  std::array<std::optional<SurfaceLocator>, 2> ends;
  std::optional<SurfaceLocator> others;
  int body = 0;
};

Foot foot_at(const std::vector<Patch>& patches, const Location& place) {
  return {patches[place.element].point(place.at), patches[place.element].normal(place.at)};
}

Surroundings::Surroundings(const SurfaceMesh& mesh, const Channel& channel,
                           const std::vector<Channel>& walls) {
  const auto faces = std::make_shared<Faces>(Faces{patches_of(mesh)});
  const std::vector<Patch>& patches = faces->patches;
  for (const Element& element : mesh.elements) {
    faces->surfaces.push_back(element.surface);
  }
  std::vector<int> all = elements_of(mesh);
  std::erase_if(all, [&](int e) {
    const std::string& name = mesh.surfaces[mesh.elements[e].surface];
    return name == channel.name || std::ranges::count(walls, name, &Channel::name) > 0;
  });
  const std::vector<Vec3> axis = axis_of(channel);
  faces->body = mesh.elements[SurfaceLocator(patches, all)(axis[axis.size() / 2]).element].body;
  std::erase_if(all, [&](int e) { return mesh.elements[e].body != faces->body; });

  std::vector<int> others = all;
  for (int end = 0; mesh.dimension == 3 && end < 2; ++end) {
    const Foot foot =
        foot_at(patches, SurfaceLocator(patches, all)(end == 0 ? axis.front() : axis.back()));
    const auto holds_end = [&](int e) {
      // A face that bends evenly leaves its tangent plane at half the angle by which it has turned.
      const Vec3 apart = patches[e].centre() - foot.point;
      const double cosine = dot(patches[e].normal(centre_of(patches[e].shape())), foot.normal);
      const double sine = std::sqrt(std::max(0.0, 1 - square(cosine)));
      return cosine > same_face_cosine &&
             std::abs(dot(apart, foot.normal)) <= sine * norm(apart) + 0.3 * patches[e].size();
    };
    std::vector<int> own;
    std::ranges::copy_if(all, std::back_inserter(own), holds_end);
    std::erase_if(others, holds_end);
    faces->ends[end].emplace(patches, own.empty() ? all : own);
  }
  faces->others.emplace(patches, std::move(others));
  faces_ = faces;
}

int Surroundings::body() const { return faces_->body; }

FootFinder Surroundings::ends() const {
  if (!faces_->ends[0]) {
    return {};
  }
  return [faces = faces_](int end, const Vec3& point) {
    return foot_at(faces->patches, (*faces->ends[end])(point));
  };
}

Surroundings::Depth Surroundings::depth(const Vec3& point) const {
  const Location nearest = (*faces_->others)(point);
  const Foot foot = foot_at(faces_->patches, nearest);
  return {std::copysign(nearest.distance, dot(foot.point - point, foot.normal)), foot.point,
          faces_->surfaces[nearest.element]};
}

}  // namespace wallflux::mesh
