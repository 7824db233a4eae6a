# Finds the iconv that belongs to the <iconv.h> which the compiler will see. Under conda, GNU
# libiconv's header lies beside HDF5's and hides the C library's, which FindIconv does not notice.
include(CheckCSourceCompiles)
include(CMakePushCheckState)
cmake_push_check_state(RESET)
set(neighbours ${HDF5_INCLUDE_DIRS} ${OpenCL_INCLUDE_DIRS} ${YAML_INCLUDE_DIRS}
  ${XXHASH_INCLUDE_DIRS} ${ZIP_INCLUDE_DIRS} ${EXPAT_INCLUDE_DIRS})
set(CMAKE_REQUIRED_INCLUDES ${neighbours})
check_c_source_compiles([[
#include <iconv.h>
int main(void) { return iconv_close(iconv_open("UTF-8", "UTF-16")); }
]] Iconv_IS_BUILT_IN)
cmake_pop_check_state()
if(NOT Iconv_IS_BUILT_IN)
  list(TRANSFORM neighbours APPEND /../lib OUTPUT_VARIABLE folders)
  find_library(Iconv_LIBRARY NAMES iconv HINTS ${folders})
endif()
find_package(Iconv REQUIRED)
