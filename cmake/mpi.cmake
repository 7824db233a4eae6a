# Finds MPI, or says why the command is built without it.
#
# A machine that only runs MPI programs may have mpicc but not its headers. FindMPI ends the whole
# configuration there, so the wrapper is tried first.
if(NOT MPI_C_COMPILER)
  find_program(wrapper NAMES mpicc HINTS ${MPI_HOME} ENV MPI_HOME ENV I_MPI_ROOT PATH_SUFFIXES bin)
  set(mpi_wrapper "${wrapper}")
  unset(wrapper CACHE)
else()
  set(mpi_wrapper "${MPI_C_COMPILER}")
endif()

set(mpi_fails FALSE)
if(mpi_wrapper)
  set(probe "${PROJECT_BINARY_DIR}/CMakeFiles/mpi_probe")
  file(WRITE "${probe}.c" "#include <mpi.h>\nint main(void) { return MPI_Finalize(); }\n")
  execute_process(COMMAND "${mpi_wrapper}" "${probe}.c" -o "${probe}"
    RESULT_VARIABLE mpi_fails OUTPUT_QUIET ERROR_QUIET)
endif()

if(mpi_fails)
  message(NOTICE "lymphcl is built without MPI, since ${mpi_wrapper} cannot compile a program. For "
    "runs on a cluster, install MPI's headers (libopenmpi-dev on Debian and Ubuntu) and configure "
    "again.")
else()
  find_package(MPI COMPONENTS C)
  if(NOT MPI_C_FOUND)
    message(STATUS "lymphcl is built without MPI, and will run on one machine")
  endif()
endif()
