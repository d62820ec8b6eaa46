# A user's project. CI copies it out of the checkout, with the manual's loop as its main.c.
cmake_minimum_required(VERSION 3.18)
project(device C)

if(ARCHIVE)
  include(FetchContent)
  FetchContent_Declare(hamming_link URL ${ARCHIVE} SOURCE_SUBDIR src/c)
  FetchContent_MakeAvailable(hamming_link)
else()
  add_subdirectory(hamming_link)
endif()

# The program links only if this reaches both it and the library.
target_compile_definitions(hamming_link PUBLIC HL_BUFFER_SIZE=512)

add_executable(device main.c examples/bench.c)
target_link_libraries(device PRIVATE hamming_link)
