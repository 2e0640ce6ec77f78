cmake_minimum_required(VERSION 3.21)
project(taktline LANGUAGES CXX)

option(TAKTLINE_SANITIZE "Build with assertions, and the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS solvers/native/*.cpp)
nanobind_add_module(_native NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_native PRIVATE solvers/native)
# Parsing these again for every file would take a third of the build.
target_precompile_headers(_native PRIVATE
  <algorithm> <array> <cmath> <memory> <numeric> <optional> <span> <stdexcept> <unordered_map> <vector>)
# Without contraction, a search takes the same path on every processor.
target_compile_options(_native PRIVATE -Wall -Wextra -ffp-contract=off)

if(TAKTLINE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(_native PRIVATE ${sanitizers} -O1 -UNDEBUG -D_GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE ${sanitizers})
endif()

install(TARGETS _native LIBRARY DESTINATION taktline_solvers)
