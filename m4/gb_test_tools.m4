# GB_TEST_TOOLS: what `make check` runs with. The program needs none of it.
AC_DEFUN([GB_TEST_TOOLS], [
  PKG_CHECK_MODULES([CMOCKA], [cmocka], [gb_cmocka=yes], [gb_cmocka=no])
  AM_CONDITIONAL([HAVE_CMOCKA], [test $gb_cmocka = yes])
  AC_ARG_VAR([PYTHON], [Python with pytest, h5py, SciPy, NetworkX and Hypothesis, for the tests])
  dnl The first python3 on PATH often does not see the system's packages.
  AS_IF([test -z "$PYTHON"], [
    for PYTHON in /usr/bin/python3 python3; do
      $PYTHON -c 'import pytest, h5py, scipy, networkx' 2>/dev/null && break
    done])
])
