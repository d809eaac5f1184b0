# GB_OPENMP: sets OPENMP_CFLAGS, or stops.
AC_DEFUN([GB_OPENMP], [
  AC_OPENMP
  AS_IF([test "x$ac_cv_prog_c_openmp" = xunsupported || test "x$enable_openmp" = xno],
    [AC_MSG_ERROR([$CC has no OpenMP; use gcc, or install clang's runtime (Debian: libomp-dev)])])
  dnl Clang's reductions over long double call libatomic.
  GB_TRY_LINK([], [-latomic], [], [], [LIBS="$LIBS -latomic"])
])
