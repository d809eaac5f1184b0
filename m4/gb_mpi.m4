# GB_MPI: sets MPI_CFLAGS and MPI_LIBS. CC may be an MPI wrapper; if not, the flags come from MPICC.
AC_DEFUN([GB_MPI], [
  AC_ARG_VAR([MPICC], [MPI compiler wrapper to take flags from (default: mpicc)])
  AC_ARG_VAR([MPI_CFLAGS], [C compiler flags for MPI])
  AC_ARG_VAR([MPI_LIBS], [linker flags for MPI])
  : "${MPICC:=mpicc}"
  AC_MSG_CHECKING([for MPI])
  GB_TRY_MPI([], [
    MPI_CFLAGS=`$MPICC --showme:compile 2>/dev/null`
    MPI_LIBS=`$MPICC --showme:link 2>/dev/null`
    GB_TRY_MPI([], [AC_MSG_ERROR([MPI is missing: install Open MPI (Debian: libopenmpi-dev), load its module, or set CC to your MPI's wrapper])])
  ])
  AC_MSG_RESULT([yes])
])

AC_DEFUN([GB_TRY_MPI],
  [GB_TRY_LINK([$MPI_CFLAGS], [$MPI_LIBS], [#include <mpi.h>], [return MPI_Init(0, 0);], [$1], [$2])])
