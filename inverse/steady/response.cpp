#include "inverse/steady/response.hpp"

namespace wallflux::inverse {
namespace {

template <typename Change>
void pair_parts(Response& changed, const Response& other, const Change& change) {
  for (std::size_t i = 0; i < other.parts().size(); ++i) {
    change(*changed.parts()[i], *other.parts()[i]);
  }
}

}  // namespace

Response Response::mixed(const Matrix& weights) const {
  Response result;
  pair_parts(result, *this,
             [&](Matrix& part, const Matrix& own) { part.noalias() = own * weights; });
  return result;
}

void Response::add(const Response& other) {
  pair_parts(*this, other, [](Matrix& part, const Matrix& more) { part += more; });
}

void Response::add_at(const std::vector<Index>& places, const Response& some) {
  pair_parts(*this, some, [&](Matrix& part, const Matrix& more) {
    for (Index j = 0; j < more.cols(); ++j) {
      part.col(places[j]) += more.col(j);
    }
  });
}

}  // namespace wallflux::inverse
