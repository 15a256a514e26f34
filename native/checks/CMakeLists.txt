# A host's own project, which takes the decoder in as an engine would.
cmake_minimum_required(VERSION 3.16)
project(host LANGUAGES C CXX)

add_subdirectory(.. txc)
find_package(Threads REQUIRED)
add_executable(host host.cpp)
target_compile_features(host PRIVATE cxx_std_17)
target_link_libraries(host PRIVATE txc::txc Threads::Threads)
