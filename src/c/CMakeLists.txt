# For add_subdirectory and FetchContent. Set sizes with, for example:
#   target_compile_definitions(hamming_link PUBLIC HL_BUFFER_SIZE=512)
cmake_minimum_required(VERSION 3.13...3.25)
project(hamming_link LANGUAGES C)

file(GLOB sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*.c")
add_library(hamming_link STATIC ${sources})
target_include_directories(hamming_link PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_compile_features(hamming_link PUBLIC c_std_99)
