#include <cblas.h>

#include <catch2/catch.hpp>

TEST_CASE("the OpenBLAS that is loaded shares its threads with OpenMP") {
  INFO(openblas_get_config());
  CHECK(openblas_get_parallel() == OPENBLAS_OPENMP);
}
