#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <sstream>
#include <string>

#include "hyperbem/io/arrays.hpp"
#include "hyperbem/io/csv.hpp"
#include "support/catch.hpp"

namespace {

using namespace hyperbem;
namespace fs = std::filesystem;

struct ScratchFolder {
  ScratchFolder() { fs::create_directories(path); }
  ~ScratchFolder() { fs::remove_all(path); }

  fs::path path =
      fs::temp_directory_path() / ("hyperbem " + std::to_string(std::random_device()()));
};

std::string bytes_of(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace

TEST_CASE("a file that is not committed leaves the earlier one, and nothing else") {
  const ScratchFolder folder;
  write_atomically(folder.path / "a", "earlier");
  {
    AtomicFile file(folder.path / "a");
    file.stream() << "later" << std::flush;
    CHECK(bytes_of(folder.path / "a") == "earlier");
  }
  CHECK(bytes_of(folder.path / "a") == "earlier");
  CHECK(std::distance(fs::directory_iterator(folder.path), fs::directory_iterator()) == 1);
  CHECK_THROWS_AS(write_atomically(folder.path / "absent" / "a", ""), std::system_error);
}

TEST_CASE("CSV keeps numbers exact and text inert") {
  std::ostringstream out;
  CsvWriter csv(out);
  csv.numbers({0.1 + 0.2, -3, NAN}).texts({"=1+1", " @x", "a \"b\", c", "hBN"}).end_row();
  CHECK(out.str() == "0.30000000000000004,-3,,'=1+1,' @x,\"a \"\"b\"\", c\",hBN\n");
}

TEST_CASE("arrays are written row by row, in each format's byte order") {
  const ScratchFolder folder;
  Matrix values = Matrix::Zero(2, 3);
  values(0, 1) = {1, -2};
  const std::string zero(8, '\0');
  const std::string six(6, '\0');

  write_npy(folder.path / "a.npy", values);
  const std::string npy = bytes_of(folder.path / "a.npy");
  REQUIRE(npy.size() == 128 + 6 * 16);
  CHECK_THAT(npy, support::mentions("'shape': (2, 3)"));
  CHECK(npy.substr(128, 32) == zero + zero + six + "\xF0\x3F" + six + '\0' + "\xC0");

  write_vtk(folder.path / "a.vtk", {-1, 0}, {1, 0.5}, {{"u", values}});
  const std::string vtk = bytes_of(folder.path / "a.vtk");
  CHECK_THAT(vtk, support::mentions("DIMENSIONS 3 2 1\nORIGIN -1 0 0\nSPACING 1 0.5 1\n"));
  CHECK_THAT(vtk, support::mentions("u_re double 1\nLOOKUP_TABLE default\n" + zero + "\x3F\xF0"));
  CHECK_THAT(vtk, support::mentions("u_im double 1\nLOOKUP_TABLE default\n" + zero + "\xC0"));
}
