cmake_minimum_required(VERSION 3.20)
project(tw_exact LANGUAGES CXX)

option(TW_WERROR "Treat compiler warnings as errors" OFF)
option(TW_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

find_package(Threads REQUIRED)
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND "${Python_EXECUTABLE}" -m nanobind --cmake_dir
                OUTPUT_STRIP_TRAILING_WHITESPACE OUTPUT_VARIABLE nanobind_ROOT)
find_package(nanobind CONFIG REQUIRED)

add_library(tw_flags INTERFACE)
target_include_directories(tw_flags INTERFACE solvers)
target_compile_options(tw_flags INTERFACE -Wall -Wextra $<$<BOOL:${TW_WERROR}>:-Werror>)
target_link_libraries(tw_flags INTERFACE Threads::Threads)
if(TW_SANITIZE)
  target_compile_options(tw_flags INTERFACE -fsanitize=address,undefined -fno-sanitize-recover=all
                                            -g1 -O1 -D_GLIBCXX_ASSERTIONS)
  target_link_options(tw_flags INTERFACE -fsanitize=address,undefined)
endif()

# One folder of solvers/ is one library, tw_<folder>, and one Python module, tw_exact._native.<folder>,
# whose bindings are solvers/bindings/<folder>.cpp. A run loads only the modules that it uses.
function(tw_component name)
  file(GLOB sources CONFIGURE_DEPENDS solvers/${name}/*.cpp)
  add_library(tw_${name} STATIC ${sources})
  target_link_libraries(tw_${name} PUBLIC tw_flags ${ARGN})
  nanobind_add_module(${name} NB_STATIC NB_SUPPRESS_WARNINGS NB_DOMAIN tw_exact
                      solvers/bindings/${name}.cpp)
  target_link_libraries(${name} PRIVATE tw_${name})
  install(TARGETS ${name} LIBRARY DESTINATION tw_exact/_native)
endfunction()

tw_component(base)
tw_component(heuristics tw_base)
tw_component(preprocess tw_base tw_heuristics)
tw_component(search tw_base tw_heuristics)
tw_component(output tw_base)
tw_component(tables tw_base tw_preprocess)
tw_component(proofs tw_base)
tw_component(anytime tw_base tw_heuristics tw_search)
