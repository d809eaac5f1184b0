AC_DEFUN([GB_CUDA], [
  gb_cuda=no
  AC_DEFINE([HAVE_CUDA], [0], [1 if the CUDA back end is built in, else 0.])
])
