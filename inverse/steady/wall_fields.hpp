#pragma once

#include "inverse/common/prior.hpp"
#include "inverse/steady/iterate.hpp"
#include "inverse/steady/link.hpp"

namespace wallflux::inverse {

/// What is sought on each piece of wall: a smooth field f = shapes x, whose first shape is its
/// level x0. With a fluid temperature h = scale exp(x0) g(f - x0), where g is a Link, so that h is
/// never negative. Without one, q = scale f.
class WallFields {
 public:
  /// Takes the scales from the iterate's first fit. Throws InputError if that asks for a negative
  /// h.
  explicit WallFields(const Iterate& iterate);

  /// Where a piece's x sits among the coefficients. The pieces of a uniform wall share one.
  struct Block {
    Index first = 0;
    Index count = 0;
    bool logarithmic = false;
    double scale = 1;
    /// Where the shape that it shares with its row sits, or -1. That is added to its own x.
    Index first_shared = -1;
  };

  Index size() const { return family_.fixed.size(); }
  const std::vector<Block>& blocks() const { return blocks_; }
  const PriorFamily& family() const { return family_; }
  bool are_linear() const;
  Link::Kind link() const { return link_.kind(); }
  void set_link(Link::Kind kind) { link_ = kind; }

  /// On the wall rows: f, and h or q.
  Vector field(const Vector& coefficients) const;
  Vector values(const Vector& coefficients) const;
  /// From the coefficients to a piece's x.
  BlockRow gathering(std::size_t piece) const;
  /// The derivatives of those values on the rows of a piece.
  BlockRow derivatives(std::size_t piece, const Vector& coefficients) const;
  /// Those that best give these values.
  Vector coefficients(const Vector& values) const;

 private:
  void share_shapes();
  Vector own(std::size_t piece, const Vector& coefficients) const;

  const ResponseModel& model_;
  std::vector<Block> blocks_;
  PriorFamily family_;
  Link link_ = Link::Kind::softplus;
};

}  // namespace wallflux::inverse
